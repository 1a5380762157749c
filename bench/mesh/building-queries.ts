// Times `File.bim` and `File.viewUrl` as a caller sees them, on a large building and a tenth of it.
import { readFileSync } from 'node:fs';
import { percentile, timed } from '../statistics.js';
import { DemoServer } from './graph.js';
import { LINEAR_MARGIN, printHeading, printRow, sizeOf } from './rows.js';

const ELEMENT = 'name storey { name } properties { set name value unit } quantities { name value }';
const FILTER = `{ ifcTypes: ["IfcWall"], properties: [{ name: "IsExternal", exists: true }, { name: "Length", min: 1 }] }`;
const WARM_UP = 20;
const TIMED = 51;

/** Each query has its aim in milliseconds. */
const queries: [title: string, aim: number, selection: string][] = [
  ['One element, with all its properties', 5, `element(featureId: 100) { ${ELEMENT} }`],
  [
    'A page of 25, by class and two properties',
    100,
    `elements(filter: ${FILTER}) { totalCount nodes { ${ELEMENT} } }`,
  ],
  [
    'A page of 25, by a search',
    100,
    'elements(filter: { search: "wall" }) { totalCount nodes { name } }',
  ],
  ['The feature ids of all elements', 100, 'featureIds'],
  [
    'A takeoff of every quantity, by storey and type',
    100,
    'takeoff(groupBy: [STOREY, TYPE_NAME]) { count totals { name value } }',
  ],
];

interface Answer {
  file: { viewUrl: string; bim: { status: string; problem: string | null } };
}

/** `paths` are those of the large file and of one with `1 / growth` of its elements. */
export async function buildingQueries(
  folder: string,
  paths: string[],
  growth: number,
): Promise<void> {
  const server = await DemoServer.start(folder);
  const measured: number[][] = [];
  try {
    for (const path of paths) measured.push(await measure(server, path));
  } finally {
    await server.stop();
  }

  printHeading('Through the graph', ...paths.map(sizeOf), 'Times as long', 'Aim');
  const rows = [['The first read, with shapes'], ['The first view'], ...queries] as const;
  rows.forEach(([title, aim], i) => {
    const [large, small] = measured.map((times) => times[i]);
    const holds = large / small <= growth * LINEAR_MARGIN && large <= (aim ?? Infinity);
    const times = [large, small].map((ms) => `${ms.toFixed(1)} ms`);
    printRow(holds, title, ...times, (large / small).toFixed(1), aim ? `${aim} ms` : '');
  });
}

async function measure(server: DemoServer, path: string): Promise<number[]> {
  const id = await server.upload(readFileSync(path), 'building.ifc');
  const ask = async (selection: string): Promise<Answer['file']> =>
    (await server.ask<Answer>(`{ file(id: "${id}") { ${selection} } }`)).file;

  const read = async (): Promise<void> => {
    const { status, problem } = (await ask('bim(waitSeconds: 60) { status problem }')).bim;
    if (problem) throw new Error(problem);
    if (status === 'PENDING') await read();
  };
  const view = async (): Promise<void> => {
    const response = await fetch((await ask('viewUrl')).viewUrl);
    if (!response.ok) throw new Error(await response.text());
    await response.arrayBuffer();
  };
  const medians = [await timed(read), await timed(view)];
  for (const [title, , selection] of queries) {
    const answer = JSON.stringify(await ask(`bim { ${selection} }`));
    if (/"(totalCount":0|element":null|takeoff":\[\]|featureIds":\[\])/.test(answer)) {
      throw new Error(`"${title}" finds nothing.`);
    }
    const times: number[] = [];
    while (times.length < WARM_UP + TIMED)
      times.push(await timed(() => ask(`bim { ${selection} }`)));
    medians.push(percentile(times.slice(WARM_UP), 0.5));
  }
  return medians;
}
