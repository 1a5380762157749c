import type { Warnings } from '../../checks/warnings.js';
import { quote } from '../../errors.js';
import { withTangentFrame } from '../../geometry/tangent-frame.js';
import { Growable } from '../../io/growable.js';
import { selectPolygons } from '../../scene/layers.js';
import { countPolygons, createMesh, type Mesh, sequence } from '../../scene/mesh.js';
import { withColorSets } from '../../scene/source-layer.js';
import { readLayers, readPolygonMaterials, readSmoothingGroups } from './layers.js';
import type { FbxObject } from './objects.js';
import type { Numbers } from './record.js';

/** Reads the meshes of one `Geometry`. They have no materials, since those belong to each node. */
export function readGeometry(geometry: FbxObject, name: string, warnings: Warnings): Mesh[] {
  if (geometry.subtype === 'Mesh') return readMesh(geometry, name, warnings);
  if (geometry.subtype === 'Line') return readLines(geometry, name);
  warnings.add(
    'UNSUPPORTED_CONTENT',
    `${quote(name)} is left out: its geometry is of the kind ${quote(geometry.subtype)}, not a mesh.`,
  );
  return [];
}

function readMesh(geometry: FbxObject, name: string, warnings: Warnings): Mesh[] {
  const { record } = geometry;
  const positions = readPositions(geometry, 'Vertices', name);
  const stored = record.array('PolygonVertexIndex');
  if (!stored?.length) {
    return positions.length > 0 ? [createMesh({ name, kind: 'points', positions })] : [];
  }
  const { indices, starts, smallest, largest } = readRuns(geometry, stored, positions, name);
  const polygonStarts = smallest === 3 && largest === 3 ? undefined : starts;
  let mesh = createMesh({ name, positions, indices, polygonStarts });

  mesh.normals = readLayers(record, 'normals', mesh, warnings)[0];
  mesh.uvSets = readLayers(record, 'uvs', mesh, warnings);
  mesh = withColorSets(mesh, readLayers(record, 'colors', mesh, warnings));
  mesh.polygonMaterials = readPolygonMaterials(record, mesh);
  mesh.smoothingGroups = readSmoothingGroups(record, mesh);
  const [tangents] = readLayers(record, 'tangents', mesh, warnings);
  if (tangents) {
    mesh = withTangentFrame(mesh, tangents, readLayers(record, 'binormals', mesh, warnings)[0]);
  }
  return smallest >= 3 ? [mesh] : splitByKind(mesh, starts);
}

/** Blender writes loose edges and vertices as polygons of two corners and of one. */
function splitByKind(mesh: Mesh, starts: Uint32Array): Mesh[] {
  return (['polygons', 'lines', 'points'] as const).flatMap((kind, i) => {
    const chosen = sequence(countPolygons(mesh)).filter(
      (polygon) => Math.min(starts[polygon + 1] - starts[polygon], 3) === 3 - i,
    );
    if (chosen.length === 0) return [];
    const part = selectPolygons(mesh, chosen);
    return [kind === 'polygons' ? part : { ...part, kind, polygonStarts: undefined }];
  });
}

function readLines(geometry: FbxObject, name: string): Mesh[] {
  const positions = readPositions(geometry, 'Points', name);
  const stored = geometry.record.array('PointsIndex') ?? new Int32Array();
  const { indices, starts } = readRuns(geometry, stored, positions, name);
  const pairs = new Growable(Uint32Array, indices.length * 2);
  for (let run = 1; run < starts.length; run++) {
    for (let corner = starts[run - 1] + 1; corner < starts[run]; corner++) {
      pairs.push(indices[corner - 1]);
      pairs.push(indices[corner]);
    }
  }
  if (pairs.length === 0) return [];
  return [createMesh({ name, kind: 'lines', positions, indices: pairs.finish() })];
}

function readPositions({ record }: FbxObject, array: string, name: string): Float64Array {
  const numbers = record.array(array) ?? new Float64Array();
  if (numbers.length % 3 !== 0) {
    throw record.error(`${quote(name)} has ${numbers.length} coordinates, not three to a vertex`);
  }
  return numbers instanceof Float64Array ? numbers : new Float64Array(numbers);
}

/** The last index of each polygon or polyline is stored with its bits inverted. */
function readRuns(
  { record }: FbxObject,
  stored: Numbers,
  positions: Float64Array,
  name: string,
): { indices: Uint32Array; starts: Uint32Array; smallest: number; largest: number } {
  const pointCount = positions.length / 3;
  const indices = new Uint32Array(stored.length);
  const starts = new Uint32Array(stored.length + 1);
  let runs = 0;
  let smallest = 3;
  let largest = 0;
  for (let corner = 0; corner < stored.length; corner++) {
    const value = stored[corner];
    const point = value < 0 ? -value - 1 : value;
    if (!(point < pointCount)) {
      throw record.error(`${quote(name)} uses vertex ${point}, but has only ${pointCount}`);
    }
    indices[corner] = point;
    if (value < 0 || corner === stored.length - 1) {
      const size = corner + 1 - starts[runs];
      if (size < smallest) smallest = size;
      if (size > largest) largest = size;
      starts[++runs] = corner + 1;
    }
  }
  return { indices, starts: starts.subarray(0, runs + 1), smallest, largest };
}
