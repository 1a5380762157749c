import { createRequire } from 'node:module';
import type { MeshFile } from '../../mesh/index.js';

let loading: Promise<any> | undefined;

/** Has the 3MF Consortium's library read a file in strict mode, and says what it found. */
export async function expectValid3mf({ bytes }: MeshFile) {
  const lib3mf = await (loading ??= createRequire(import.meta.url)('@3mfconsortium/lib3mf')());
  const wrapper = new lib3mf.CWrapper();
  const model = wrapper.CreateModel();
  const reader = model.QueryReader('3mf');
  reader.SetStrictModeActive(true);
  lib3mf.FS.writeFile('/model.3mf', bytes);
  reader.ReadFromFile('/model.3mf');
  expect(reader.GetWarningCount()).toBe(0);

  const meshes: { triangles: number; closed: boolean }[] = [];
  const objects = model.GetMeshObjects();
  while (objects.MoveNext()) {
    const mesh = objects.GetCurrentMeshObject();
    meshes.push({ triangles: mesh.GetTriangleCount(), closed: mesh.IsManifoldAndOriented() });
    mesh.delete();
  }
  for (const handle of [objects, reader, model, wrapper]) handle.delete();
  return meshes;
}
