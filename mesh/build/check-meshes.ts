import { quote } from '../errors.js';
import type { Mapping } from '../scene/mesh.js';
import { defaults, type LayerDesign, type MeshDesign, type PolygonsDesign } from './design.js';
import { ANY, Faults, NOT_NEGATIVE, POSITIVE, UNIT, type DesignFault } from './faults.js';
import { countPrimitivePolygons, MOST_SEGMENTS } from './primitives.js';

const PRIMITIVES = ['box', 'sphere', 'cylinder'] as const;
const DIRECTIONS = ['normals', 'tangents', 'binormals'] as const;
const LAYERS = [...DIRECTIONS, 'colors', 'uvSets', 'smoothingGroups'] as const;

const OWNERS = { controlPoint: 'control point', corner: 'polygon vertex', polygon: 'polygon' };

type Counts = Record<Mapping, number>;

export function checkPolygons(
  { controlPoints, polygons }: PolygonsDesign,
  faults = new Faults(),
): DesignFault[] {
  controlPoints.forEach((point, i) => faults.vector(point, [3], ANY, 'controlPoints', i));
  polygons.forEach((polygon, i) => {
    if (polygon.length < 3) {
      faults.add(`Expected three or more indices, but found ${polygon.length}`, 'polygons', i);
    }
    faults.indices(polygon, controlPoints.length, 'controlPoints', 'polygons', i);
  });
  return faults.all;
}

/** `isTextured` knows each material's key. */
export function checkMesh(
  mesh: MeshDesign,
  isTextured: Map<string, boolean>,
  faults: Faults,
): void {
  const { controlPoints, polygons, materialKeys = [], polygonMaterials } = mesh;
  const primitives = PRIMITIVES.filter((kind) => mesh[kind]);
  const shapes = primitives.length + +!!(controlPoints ?? polygons);
  if (shapes !== 1) {
    return faults.add(
      `Expected controlPoints and polygons, or one of box, sphere and cylinder, but found ${shapes > 0 ? 'several' : 'none'}`,
    );
  }
  if (primitives.length > 0) checkPrimitive(mesh, faults);
  else if (!controlPoints?.length) return faults.add('Expected some points', 'controlPoints');
  else if (!polygons?.length) return faults.add('Expected some polygons', 'polygons');
  else {
    checkPolygons({ controlPoints, polygons }, faults);
    const corner = polygons.reduce((sum, { length }) => sum + length, 0);
    const counts = { controlPoint: controlPoints.length, corner, polygon: polygons.length };
    checkLayers(mesh, counts, faults);
  }

  materialKeys.forEach((key, i) => {
    faults.known(isTextured, key, 'material', 'materialKeys', i);
    if (isTextured.get(key) && polygons && !mesh.uvSets?.length) {
      faults.add(`Expected a UV set, as the material ${quote(key)} has textures`, 'uvSets');
    }
  });
  if (polygonMaterials) {
    const count = polygons?.length ?? countPrimitivePolygons(mesh);
    checkLength(polygonMaterials, count, 'polygon', faults.at('polygonMaterials'));
    faults.indices(polygonMaterials, materialKeys.length, 'materialKeys', 'polygonMaterials');
  } else if (materialKeys.length > 1) {
    faults.add(
      'Expected an index for each polygon, to choose among materialKeys',
      'polygonMaterials',
    );
  }
}

function checkPrimitive(mesh: MeshDesign, faults: Faults): void {
  const { box, sphere, cylinder } = mesh;
  for (const layer of LAYERS) {
    if (mesh[layer])
      faults.add('A primitive has its own normals and UVs, and takes no layers', layer);
  }
  for (const side of ['width', 'height', 'depth'] as const) {
    faults.number(box?.[side], POSITIVE, 'box', side);
  }
  faults.number(sphere?.radius, POSITIVE, 'sphere', 'radius');
  faults.number(sphere?.segments, [3, MOST_SEGMENTS], 'sphere', 'segments');
  faults.number(sphere?.rings, [2, MOST_SEGMENTS], 'sphere', 'rings');
  if (!cylinder) return;
  const { radiusTop = defaults.radius, radiusBottom = defaults.radius } = cylinder;
  faults.number(radiusTop, NOT_NEGATIVE, 'cylinder', 'radiusTop');
  faults.number(
    radiusBottom,
    radiusTop === 0 ? POSITIVE : NOT_NEGATIVE,
    'cylinder',
    'radiusBottom',
  );
  faults.number(cylinder.height, POSITIVE, 'cylinder', 'height');
  faults.number(cylinder.segments, [3, MOST_SEGMENTS], 'cylinder', 'segments');
}

function checkLayers(mesh: MeshDesign, counts: Counts, faults: Faults): void {
  for (const name of DIRECTIONS) {
    const sizes = name === 'tangents' ? [3, 4] : [3];
    checkLayer(mesh[name], counts, faults.at(name), (value, i, at) => {
      at.vector(value, sizes, ANY, 'values', i);
      if (Math.hypot(value[0], value[1], value[2]) < 1e-10) {
        at.add('Expected a direction, but found a vector of no length', 'values', i);
      }
    });
  }
  checkLayer(mesh.colors, counts, faults.at('colors'), (value, i, at) =>
    at.vector(value, [3, 4], UNIT, 'values', i),
  );
  checkLayer(mesh.smoothingGroups, counts, faults.at('smoothingGroups'), (value, i, at) =>
    at.number(value, NOT_NEGATIVE, 'values', i),
  );
  const bound = new Set<string>();
  mesh.uvSets?.forEach((uvSet, set) => {
    checkLayer(uvSet, counts, faults.at('uvSets', set), (value, i, at) =>
      at.vector(value, [2], ANY, 'values', i),
    );
    uvSet.slots?.forEach((slot, i) => {
      if (bound.has(slot)) faults.add('This slot has a UV set already', 'uvSets', set, 'slots', i);
      bound.add(slot);
    });
  });
}

function checkLayer<Value>(
  layer: LayerDesign<Value> | undefined,
  counts: Counts,
  faults: Faults,
  checkValue: (value: Value, index: number, faults: Faults) => void,
): void {
  if (!layer) return;
  const { mapping, values, indices } = layer;
  checkLength(
    indices ?? values,
    counts[mapping],
    mapping,
    faults.at(indices ? 'indices' : 'values'),
  );
  if (indices) faults.indices(indices, values.length, 'values', 'indices');
  values.forEach((value, i) => checkValue(value, i, faults));
}

function checkLength({ length }: unknown[], count: number, per: Mapping, faults: Faults): void {
  if (length === count) return;
  faults.add(`Expected ${count}, one for each ${OWNERS[per]}, but found ${length}`);
}
