// Builds small models that a mesh report can tell apart, and queries the graph about them.
import type { Client } from '../support/gateway.js';

/** Builds a glTF of one right triangle whose legs are `size` long, with its buffer at `uri`. */
export function gltfOf(size: number, uri = 'scene.bin') {
  const bin = Buffer.from(Float32Array.of(0, 0, 0, size, 0, 0, 0, size, 0).buffer);
  const bounds = { min: [0, 0, 0], max: [size, size, 0] };
  const gltf = JSON.stringify({
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: 'VEC3', ...bounds }],
    bufferViews: [{ buffer: 0, byteLength: 36 }],
    buffers: [{ uri, byteLength: 36 }],
  });
  return { gltf, bin };
}

export const objOf = (library: string) =>
  `mtllib ${library}\no Secret wing\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl paint\nf 1/1 2/1 3/1\n`;

export const mtlOf = (statements: string) => `newmtl paint\n${statements}\n`;

export const JOB = `job { id status error { code message } warnings { code message }
  mesh { surfaceArea materials { baseColor } textures { name } }
  file { id name downloadUrl companions { id name } asset { id path } } }`;

/** Runs a mutation, waits for its job to end, and returns the job. */
export async function run(client: Client, mutation: string, input: object) {
  const { job, userErrors } = await client.mutate(mutation, { waitSeconds: 60, ...input }, JOB);
  expect(userErrors).toEqual([]);
  return job;
}

export async function fileOf(client: Client, id: string, selection: string) {
  return (await client.data(`query ($id: ID!) { file(id: $id) { ${selection} } }`, { id })).file;
}

export async function newProject(client: Client, source: string, name: string): Promise<string> {
  return (await client.mutate('createProject', { source, name }, 'project { id }')).project.id;
}

/** Returns a function that lists the changes since it was last called, as `KIND id`. */
export async function followChanges(client: Client) {
  const start = await client.data('{ changes(last: 0) { pageInfo { endCursor } } }');
  let after = start.changes.pageInfo.endCursor;
  return async (): Promise<string[]> => {
    const { changes } = await client.data(
      'query ($after: String) { changes(first: 250, after: $after) { nodes { kind nodeId } pageInfo { endCursor } } }',
      { after },
    );
    after = changes.pageInfo.endCursor;
    return changes.nodes.map(({ kind, nodeId }: any) => `${kind} ${nodeId}`);
  };
}
