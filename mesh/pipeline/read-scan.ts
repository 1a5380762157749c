// Makes a scene of a laser scan: one cloud, in its own colours or else in greys.
import type { ReadContext, ScanReader } from '../formats/format.js';
import { type MeshFile, piecesOf, stemOf } from '../io/files.js';
import type { PointCollector } from '../operations/point-collector.js';
import { createMesh } from '../scene/mesh.js';
import { createNode, createScene, type Scene } from '../scene/scene.js';
import { toColors } from '../scene/tones.js';

export async function readScan(
  file: MeshFile,
  read: ScanReader,
  points: PointCollector,
  context: ReadContext,
): Promise<Scene> {
  const scale = await read(piecesOf(file), points, context);
  if (points.unplaced > 0)
    context.warnings.add('REPAIRED', `${points.unplaced} points with no position were left out.`);

  const { positions, tones, normals, thinned } = points.finish();
  const name = stemOf(file.name);
  const mesh = createMesh({
    name,
    kind: 'points',
    positions,
    colors: toColors(tones, scale),
    normals: normals && { mapping: 'controlPoint', size: 3, values: normals },
  });
  return createScene({ roots: [createNode({ name, meshes: [mesh] })], thinned });
}
