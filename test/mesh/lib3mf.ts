import { createRequire } from 'node:module';
import type { MeshFile } from '../../mesh/files.js';

let loading: Promise<any> | undefined;

/** Has the 3MF Consortium's library read a file in strict mode. */
async function open({ bytes }: MeshFile) {
  const lib3mf = await (loading ??= createRequire(import.meta.url)('@3mfconsortium/lib3mf')());
  const wrapper = new lib3mf.CWrapper();
  const model = wrapper.CreateModel();
  const reader = model.QueryReader('3mf');
  reader.SetStrictModeActive(true);
  lib3mf.FS.writeFile('/model.3mf', bytes);
  reader.ReadFromFile('/model.3mf');
  expect(reader.GetWarningCount()).toBe(0);
  const close = () => [reader, model, wrapper].forEach((handle) => handle.delete());
  return { lib3mf, model, close };
}

/** The unit that lib3mf finds, and the least and greatest corner of the build in that unit. */
export async function buildBoxOf(file: MeshFile) {
  const { lib3mf, model, close } = await open(file);
  const unit = Object.keys(lib3mf.eModelUnit).find(
    (it) => lib3mf.eModelUnit[it] === model.GetUnit(),
  );
  const box = model.GetOutbox();
  const corners: number[] = ['Min', 'Max'].flatMap((end) =>
    [0, 1, 2].map((axis) => box[`get_${end}Coordinate${axis}`]()),
  );
  box.delete();
  close();
  return { unit, corners };
}

/** Says what lib3mf finds in a file. */
export async function expectValid3mf(file: MeshFile) {
  const { model, close } = await open(file);
  const meshes: { triangles: number; closed: boolean }[] = [];
  const objects = model.GetMeshObjects();
  while (objects.MoveNext()) {
    const mesh = objects.GetCurrentMeshObject();
    meshes.push({ triangles: mesh.GetTriangleCount(), closed: mesh.IsManifoldAndOriented() });
    mesh.delete();
  }
  objects.delete();
  close();
  return meshes;
}
