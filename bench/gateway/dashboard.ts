// Defines the workload on which the gateway and its peers are compared.
import { type CintooStandIn, startCintoo } from '../../sandbox/cintoo/index.js';
import { seededDate } from '../../sandbox/kit/index.js';
import { Client } from './client.js';
import { Installation, untilSynced } from './installation.js';
import type { ServerProcess } from './server-process.js';

export const PROJECTS = 50;
export const FILES_SHOWN = 10;
const FILES_HELD = 20;

export function dashboardWith(vendorField: string): string {
  return `{ projects(first: ${PROJECTS}) { nodes {
    id name updatedAt source { name } ${vendorField}
    files(first: ${FILES_SHOWN}) { nodes { id name size } } } } }`;
}

export const DASHBOARD = dashboardWith('cintoo { region }');
export const ONE_PROJECT = 'query ($id: ID!) { project(id: $id) { id name updatedAt } }';

export interface Dashboard {
  cintoo: CintooStandIn;
  installation: Installation;
  server: ServerProcess;
  client: Client;
  close(): Promise<void>;
}

/** Starts a synced gateway over one Cintoo account, so that every project has its vendor field. */
export async function startDashboard(folder: string): Promise<Dashboard> {
  const cintoo = await startCintoo({ buildings: [] });
  for (let p = 0; p < PROJECTS; p++) {
    const createdAt = seededDate(-p);
    const project = cintoo.state.addProject({ name: `Building ${100 + p}`, createdAt });
    for (let f = 0; f < FILES_HELD; f++) {
      cintoo.state.addFile(project, { name: `Floor ${10 + f}.obj`, createdAt });
    }
  }
  const installation = new Installation(folder, { survey: cintoo.source });
  const key = await installation.createKey();
  const server = await installation.start('serve');
  const client = new Client(server.url, key);
  await untilSynced(client);
  const close = async (): Promise<void> => {
    await server.stop();
    await cintoo.close();
  };
  return { cintoo, installation, server, client, close };
}
