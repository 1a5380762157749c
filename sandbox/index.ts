// The sandbox runs a local stand-in for each vendor's API, for the demo, the tests and the
// benchmarks.
import { buildings as demoBuildings } from './buildings/index.js';
import { startCintoo } from './cintoo/index.js';
import { startDash } from './dash/index.js';
import type { StandIn, VendorOptions } from './kit/index.js';
import { startRex } from './rex/index.js';
import { startShapespark } from './shapespark/index.js';

const largestSize = 1_000_000;

export interface SandboxOptions {
  /**
   * Sets how many assets to generate for load tests: half at Dash, and a quarter each at Cintoo and
   * REX.
   */
  size?: number;
  /** The default is the demo's four buildings. With none, the vendors start empty. */
  buildings?: VendorOptions['buildings'];
}

export interface SandboxBuilding {
  name: string;
  description: string;
  location: { latitude: number; longitude: number };
  projects: { source: string; externalId: string }[];
}

const sourceNames = { cintoo: 'survey', rex: 'ar', dash: 'brand', shapespark: 'tours' } as const;

async function startVendors({ size = 0, buildings }: SandboxOptions) {
  const quarter = Math.floor(size / 4);
  return {
    cintoo: await startCintoo({ buildings, size: quarter }),
    rex: await startRex({ buildings, size: quarter }),
    dash: await startDash({ buildings, size: size - 2 * quarter }),
    shapespark: await startShapespark({ buildings }),
  };
}

type Vendors = Awaited<ReturnType<typeof startVendors>>;
type Vendor = keyof Vendors;
type SourceOf<T> = T extends { source: infer Source } ? Source : never;

export interface Sandbox extends Vendors {
  /** Holds the whole of `sources` for sitegraph.yaml. */
  sources: { [V in Vendor as (typeof sourceNames)[V]]: SourceOf<Vendors[V]> };
  buildings: SandboxBuilding[];
  close(): Promise<void>;
}

/** Starts a stand-in for each vendor, on free loopback ports. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const { size = 0, buildings = demoBuildings } = options;
  if (!Number.isInteger(size) || size < 0 || size > largestSize) {
    throw new RangeError(
      `The sandbox's size must be a whole number from 0 to ${largestSize}, not ${size}.`,
    );
  }
  const vendors = await startVendors({ size, buildings });
  const running = Object.entries<StandIn<unknown, unknown>>(vendors).map(([vendor, standIn]) => ({
    name: sourceNames[vendor as Vendor],
    standIn,
  }));
  return {
    ...vendors,
    sources: Object.fromEntries(
      running.map(({ name, standIn }) => [name, standIn.source]),
    ) as Sandbox['sources'],
    buildings: buildings.map(({ key, name, description, location }) => ({
      name,
      description,
      location,
      projects: running.map(({ name, standIn }) => ({
        source: name,
        externalId: standIn.projectIds[key],
      })),
    })),
    async close() {
      await Promise.all(running.map(({ standIn }) => standIn.close()));
    },
  };
}
