import type { Scene } from '../../../mesh/design.js';
import type { MeshFormat } from '../../../mesh/files.js';
import { translation } from '../../../mesh/geometry/matrix.js';
import { writeModel } from '../../../mesh/index.js';
import { createMesh } from '../../../mesh/scene/mesh.js';
import { createNode, createScene } from '../../../mesh/scene/scene.js';
import { expectValidGltf, readBack } from '../../mesh/scene-checker.js';
import {
  type Client,
  startGateway,
  type TestGateway,
  type TestOptions,
} from '../../support/gateway.js';

export const JOB = `id status progress error { code message retryable } warnings { code message }
  inputFile { id } mesh { format triangleCount surfaceArea missingCompanions
    simplification { sourceTriangleCount error } }
  file { id name checksum meshFormat downloadUrl companions { name } derivedFrom { id } }`;

/** Starts a gateway for the enclosing `describe`. */
export function useGateway(options: () => TestOptions = () => ({})) {
  const started = {} as { gateway: TestGateway };
  beforeAll(async () => void (started.gateway = await startGateway(options())));
  afterAll(() => started.gateway.close());
  return started;
}

export async function convertMesh(client: Client, fileId: string, format: MeshFormat, more = {}) {
  const input = { fileId, format, waitSeconds: 60, ...more };
  const { job, userErrors } = await client.mutate('convertMesh', input, `job { ${JOB} }`);
  expect(userErrors).toEqual([]);
  return job;
}

export async function jobOf(client: Client, id: string, waitSeconds = 0, selection = JOB) {
  const query = `query ($id: ID!, $waitSeconds: Int) { job(id: $id, waitSeconds: $waitSeconds) { ${selection} } }`;
  return (await client.data(query, { id, waitSeconds })).job;
}

export async function derivativeOf(client: Client, id: string, format: string, options?: object) {
  const query = `query ($id: ID!, $format: MeshFormat!, $options: MeshOptionsInput) {
    file(id: $id) { derivative(format: $format, options: $options) { id } } }`;
  return (await client.data(query, { id, format, options })).file?.derivative?.id ?? null;
}

/** Fetches a result as a viewer would: the model by its URL, and the rest relative to that. */
export async function fetchModel({ file, error }: any) {
  expect(error).toBeNull();
  const files = [];
  for (const { name } of [file, ...file.companions]) {
    const response = await fetch(new URL(encodeURIComponent(name), file.downloadUrl));
    expect(response.status).toBe(200);
    files.push({ name, bytes: Buffer.from(await response.arrayBuffer()) });
  }
  if (['GLB', 'GLTF'].includes(file.meshFormat)) await expectValidGltf(files);
  return { ...(await readBack(files)), files };
}

export async function uploadScene(client: Client, scene: Scene, format: MeshFormat) {
  const ids = [];
  for (const { name, bytes } of (await writeModel(scene, format, { name: 'room é' })).files) {
    ids.push(await client.upload(name, bytes));
  }
  return { fileId: ids[0], companionFileIds: ids.slice(1) };
}

/**
 * Builds a small GLB that draws 20,000,000 triangles, with options that make it slow to convert.
 */
export async function heavyModel() {
  const positions = Float64Array.from({ length: 3000 }, (_, i) => Math.sin(i * i));
  const indices = Uint32Array.from({ length: 30_000 }, (_, i) => (i * 7 + (i >> 9)) % 1000);
  const meshes = [createMesh({ positions, indices })];
  const roots = Array.from({ length: 2000 }, (_, i) =>
    createNode({ meshes, matrix: translation(i, 0, 0) }),
  );
  const [{ bytes }] = (await writeModel(createScene({ roots }), 'GLB')).files;
  return { bytes, options: { flatten: true, normals: 'SMOOTH', simplify: 0.5 } };
}
