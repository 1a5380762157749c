// Lists requests by which one caller might stop the server for everyone.
import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { getIntrospectionQuery } from 'graphql';
import type WebSocket from 'ws';
import type { HostileClient } from './hostile-client.js';

type Send = (client: HostileClient) => Promise<string | string[]>;

export interface HostileCase {
  name: string;
  /** Makes the request's bytes, before anything is timed. */
  prepare(): Send;
  /** Runs this command in place of `serve`. */
  command?: string[];
}

const MB = 1_000_000;
const times = <T>(count: number, each: (n: number) => T): T[] =>
  Array.from({ length: count }, (_, n) => each(n));
const repeat = (count: number, each: (n: number) => string): string => times(count, each).join(' ');
const json = (value: object): Buffer => Buffer.from(JSON.stringify(value));
const mutation = (name: string, type: string, aliases = 1, selection = ''): string =>
  `mutation ($input: ${type}!) { ${repeat(aliases, (n) => `a${n}: ${name}(input: $input) { userErrors { message } ${selection} }`)} }`;

function posting(name: string, body: () => object, copies = 1, how = {}): HostileCase {
  const prepare = (): Send => {
    const bytes = json(body());
    return (client) => Promise.all(times(copies, () => client.post(bytes, how)));
  };
  return { name, prepare };
}

function asking(name: string, query: string, copies = 1, how = {}): HostileCase {
  return posting(name, () => ({ query }), copies, how);
}

function flooding(name: string, bodyOf: (n: number) => object, how = {}): HostileCase {
  return { name, prepare: () => (client) => client.flood(50, (n) => json(bodyOf(n)), how) };
}

function onSockets(
  name: string,
  { count = 1, hasKey = true },
  prepare: () => (socket: WebSocket) => void,
): HostileCase {
  return {
    name,
    prepare() {
      const act = prepare();
      return (client) =>
        Promise.all(times(count, (n) => sleep(2 * n).then(() => client.onSocket(hasKey, act))));
    },
  };
}

function sending(message: object): (socket: WebSocket) => void {
  const bytes = json(message);
  return (socket) => socket.send(bytes, { binary: false });
}

function unread(count: number, query: string): (socket: WebSocket) => void {
  return (socket) => {
    socket.pause();
    for (let id = 0; id < count; id++) {
      socket.send(JSON.stringify({ type: 'subscribe', id: `${id}`, payload: { query } }));
    }
  };
}

/** Builds a square of quads, which is how a real mesh fills a request. */
function grid(side: number): object {
  const polygons = times((side - 1) ** 2, (n) => n + Math.floor(n / (side - 1)));
  return {
    controlPoints: times(side ** 2, (n) => [(n % side) / 8, Math.floor(n / side) / 8, 0.125]),
    polygons: polygons.map((n) => [n, n + 1, n + side + 1, n + side]),
  };
}

const nestedSchema =
  '__schema { types { fields { type { ofType { fields { name description } } } } } }';
const urls = (aliases: number): string =>
  `currentFile { ${repeat(aliases, (n) => `u${n}: downloadUrl`)} }`;
const cycle = (selection: string): string =>
  `{ assets(first: 50) { nodes { projects(first: 1) { nodes { assets(first: 75) { nodes { ${selection} } } } } } } }`;
/** This query's response is about 12 MB. */
const largeAnswer = cycle(urls(16));
const everyFile = (fields: string): string =>
  `{ usage(groupBy: [PROJECT]) { project { files(first: 250) { nodes { ${fields} } } } } }`;
const triangulate = mutation(
  'triangulatePolygons',
  'TriangulatePolygonsInput',
  1,
  'triangles normals',
);
const manyPoints = (): object => ({
  query: triangulate,
  variables: { input: { controlPoints: Array(1_500_000).fill([0, 0, 0]), polygons: [[0, 1, 2]] } },
});
const createFile = (aliases: number) => (): object => ({
  query: mutation('createFile', 'CreateFileInput', aliases),
  variables: { input: { name: 'a.bin', base64: 'A'.repeat(16 * MB) } },
});
const filtering = (filter: () => unknown) => (): object => ({
  query: 'query ($filter: CatalogFilter) { assets(filter: $filter) { totalCount } }',
  variables: { filter: filter() },
});
const building = (input: () => object) => (): object => ({
  query: mutation('buildMesh', 'BuildMeshInput'),
  variables: { input: { name: 'a', format: 'GLB', waitSeconds: 60, ...input() } },
});
const emptyObjects = (): object[] => Array<object>(5 * MB).fill({});
const sse = { accept: 'text/event-stream' };

export const hostileCases: HostileCase[] = [
  onSockets(
    '3 WebSockets with no key, each with a 15 MB `connection_init`',
    { count: 3, hasKey: false },
    () => sending({ type: 'connection_init', payload: { list: emptyObjects() } }),
  ),
  asking('20 aliases of a nested `__schema`', `{ ${repeat(20, (n) => `a${n}: ${nestedSchema}`)} }`),
  asking(
    'One alias of 100,000 letters',
    `{ __schema { types { fields { ${'a'.repeat(100_000)}: name } } } }`,
  ),
  asking('100 aliases of `downloadUrl` under a cycle', cycle(urls(100))),
  onSockets('40 queries of 12 MB on a WebSocket that is not read', {}, () =>
    unread(40, largeAnswer),
  ),
  posting('`triangulatePolygons` with 1,500,000 points', manyPoints),
  flooding('`viewer { id }` 740 times, from 50 connections', () => ({
    query: `{ ${'viewer { id } '.repeat(740)} }`,
  })),
  posting('30 aliased batches of 1,000 files', () => ({
    query: mutation('convertMeshes', 'ConvertMeshesInput', 30),
    variables: {
      input: { fileIds: times(1000, (n) => `fil_${n}`), format: 'GLB', waitSeconds: 0 },
    },
  })),

  flooding('Wrong keys, from 50 connections', () => ({ query: '{ viewer { id } }' }), {
    key: 'wrong',
  }),
  onSockets('1,000 WebSockets with no key', { count: 1000, hasKey: false }, () =>
    sending({ type: 'ping', payload: { text: 'a'.repeat(30_000) } }),
  ),
  posting('3 bodies of 15 MB to no route, with no key', emptyObjects, 3, {
    key: null,
    path: '/none',
  }),

  asking('40 queries of 12 MB, at once', largeAnswer, 40),
  asking('40 queries of 12 MB, unread', largeAnswer, 40, { isUnread: true }),
  asking('40 queries of 12 MB over SSE, unread', largeAnswer, 40, { ...sse, isUnread: true }),
  {
    name: '10,000 pipelined GETs, unread',
    prepare: () => (client) => client.pipeline(everyFile('id'), 10_000),
  },
  onSockets('1,000 introspections on a WebSocket that is not read', {}, () =>
    unread(1000, getIntrospectionQuery()),
  ),
  onSockets('20 WebSockets, each with an unfinished message of 15 MB', { count: 20 }, () => {
    const bytes = Buffer.alloc(15 * MB, 'a');
    return (socket) => socket.send(bytes, { fin: false });
  }),
  asking('Every file, through a list that is not paged', everyFile('id name downloadUrl')),
  asking(
    'An error for each file',
    everyFile(
      'asset { projects(after: "wrong") { totalCount } } a: asset { versions(first: -1) { totalCount } }',
    ),
  ),
  asking(
    '100 aliases of a broad search, 20 at once',
    `{ ${repeat(100, (n) => `a${n}: files(filter: { search: "${'0'.repeat(1 + (n % 3))} l${n % 10}" }) { totalCount }`)} }`,
    20,
  ),
  asking('Every file, joined with another subgraph', everyFile('meshFormat')),

  flooding('A new document of 190 fields each time, from 50 connections', (n) => ({
    query: `{ ${repeat(19, (a) => `a${a}x${n}: files(first: 0) { nodes { id name kind size downloadUrl asset { id name } } }`)} }`,
  })),
  flooding('A new document of 1,400 fields each time, from 50 connections', (n) => ({
    query: `{ ${repeat(95, (a) => `a${a}x${n}: files(first: 0) { nodes { id name kind size mediaType checksum createdAt downloadUrl meshFormat asset { id name } } }`)} }`,
  })),
  asking(
    'One argument 6,000 times, after 19,000 lines',
    `${'\n'.repeat(19_000)}{ viewer(${'a: 1 '.repeat(6000)}) { id } }`,
  ),
  asking('1,400 unknown fields', `{ ${repeat(1400, (n) => `${'viewer'.repeat(40)}${n}`)} }`, 20),
  asking(
    '10 fragments that all spread each other',
    `{ __schema { ...F0 } } ${repeat(10, (n) => `fragment F${n} on __Schema { ${repeat(10, (m) => `...F${m}`)} }`)}`,
  ),
  asking('9,000 directives on one field', `{ __typename ${'@skip '.repeat(9000)} }`, 20),
  flooding('Persisted queries of 1 MB, from 50 connections', (n) => {
    const query = `{ __typename } # ${n} ${'a'.repeat(MB)}`;
    return {
      query,
      extensions: { persistedQuery: { version: 1, sha256Hash: hash('sha256', query) } },
    };
  }),
  posting('A batch of 50,000 operations', () =>
    Array<object>(50_000).fill({ query: '{ __typename }' }),
  ),

  posting('A variable of 5,000,000 objects', filtering(emptyObjects)),
  posting(
    'A variable with 240,000 unknown fields',
    filtering(() => Object.fromEntries(times(240_000, (n) => [`key${n}`, n]))),
  ),
  posting(
    'An enum value of 15 MB',
    filtering(() => ({ kinds: ['A'.repeat(15 * MB)] })),
  ),
  posting('One file of 12 MB under 100 aliases of `createFile`', createFile(100)),
  {
    ...asking('A subgraph alone: 100 aliases of `downloadUrl` under a cycle', cycle(urls(100))),
    command: ['subgraph', 'catalog'],
  },

  posting('The largest `triangulatePolygons`', () => ({
    query: triangulate,
    variables: {
      input: {
        controlPoints: times(100_000, (n) => [Math.cos(n), Math.sin(n), n / 7]),
        polygons: times(33_333, (n) => [3 * n, 3 * n + 1, 3 * n + 2]),
        normals: true,
      },
    },
  })),
  posting('The largest `createFile`, 10 at once', createFile(1), 10),
  posting(
    'The largest `buildMesh`: 16 MB of quads',
    building(() => ({ meshes: [grid(570)] })),
  ),
  posting(
    '`buildMesh` with 160,000 nodes',
    building(() => ({
      meshes: [{ key: 'a', box: {} }],
      nodes: times(160_000, () => ({ meshKeys: ['a'] })),
    })),
  ),
];
