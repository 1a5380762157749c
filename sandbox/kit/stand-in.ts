import type { Building } from '../buildings/index.js';
import type { RequestLog } from './request-log.js';
import { openServer, type Server } from './server.js';
import { Storage } from './storage.js';
import type { Switches } from './switches.js';

export interface VendorOptions {
  /** Each of these buildings gets a project. The default is all of the demo's. */
  buildings?: readonly Building[];
  /** Sets how many generated assets to add to the buildings' own. The default is none. */
  size?: number;
}

/** Each vendor's `start` function returns this. */
export interface StandIn<Source, State> {
  url: string;
  /** Holds this vendor's block under `sources` in sitegraph.yaml. */
  source: Source;
  switches: Switches;
  requests: RequestLog;
  /** The storage has its own `url`, `switches` and `requests`. */
  storage: Storage;
  state: State;
  /** Holds the vendor's id for each building's project, by the building's key. */
  projectIds: Record<string, string>;
  close(): Promise<void>;
}

type Setup<Source, State> = Pick<StandIn<Source, State>, 'source' | 'state' | 'projectIds'>;

/** Opens a vendor's API server and its storage, and lets `setUp` add the state and the routes. */
export async function startStandIn<Source, State>(
  setUp: (server: Server, storage: Storage) => Setup<Source, State> | Promise<Setup<Source, State>>,
): Promise<StandIn<Source, State>> {
  const [server, storage] = await Promise.all([openServer(), Storage.open()]);
  const close = async () => {
    await Promise.all([server.close(), storage.close()]);
  };
  try {
    const setup = await setUp(server, storage);
    await server.app.ready();
    const { url, switches, requests } = server;
    return { ...setup, url, switches, requests, storage, close };
  } catch (error) {
    await close();
    throw error;
  }
}
