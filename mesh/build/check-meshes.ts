import { quote } from '../errors.js';
import type { Mapping } from '../scene/mesh.js';
import { defaults, type LayerDesign, type MeshDesign, type PolygonsDesign } from './design.js';
import {
  ANY,
  IssueCollector,
  NOT_NEGATIVE,
  POSITIVE,
  UNIT,
  type ValidationIssue,
} from './issues.js';
import { countPrimitivePolygons, MAX_SEGMENTS } from './primitives.js';

const PRIMITIVES = ['box', 'sphere', 'cylinder'] as const;
const DIRECTIONS = ['normals', 'tangents', 'binormals'] as const;
const LAYERS = [...DIRECTIONS, 'colors', 'uvSets', 'smoothingGroups'] as const;

const OWNERS = { controlPoint: 'control point', corner: 'polygon vertex', polygon: 'polygon' };

type Counts = Record<Mapping, number>;

export function checkPolygons(
  { controlPoints, polygons }: PolygonsDesign,
  issues = new IssueCollector(),
): ValidationIssue[] {
  controlPoints.forEach((point, i) => issues.vector(point, [3], ANY, 'controlPoints', i));
  polygons.forEach((polygon, i) => {
    if (polygon.length < 3) {
      issues.add(`Expected three or more indices, but found ${polygon.length}`, 'polygons', i);
    }
    issues.indices(polygon, controlPoints.length, 'controlPoints', 'polygons', i);
  });
  return issues.all;
}

/** `isTextured` has an entry for the key of every material. */
export function checkMesh(
  mesh: MeshDesign,
  isTextured: Map<string, boolean>,
  issues: IssueCollector,
): void {
  const { controlPoints, polygons, materialKeys = [], polygonMaterials } = mesh;
  const primitives = PRIMITIVES.filter((kind) => mesh[kind]);
  const shapes = primitives.length + +!!(controlPoints ?? polygons);
  if (shapes !== 1) {
    return issues.add(
      `Expected controlPoints and polygons, or one of box, sphere and cylinder, but found ${shapes > 0 ? 'several' : 'none'}`,
    );
  }
  if (primitives.length > 0) checkPrimitive(mesh, issues);
  else if (!controlPoints?.length) return issues.add('Expected some points', 'controlPoints');
  else if (!polygons?.length) return issues.add('Expected some polygons', 'polygons');
  else {
    checkPolygons({ controlPoints, polygons }, issues);
    const corner = polygons.reduce((sum, { length }) => sum + length, 0);
    const counts = { controlPoint: controlPoints.length, corner, polygon: polygons.length };
    checkLayers(mesh, counts, issues);
  }

  materialKeys.forEach((key, i) => {
    issues.known(isTextured, key, 'material', 'materialKeys', i);
    if (isTextured.get(key) && polygons && !mesh.uvSets?.length) {
      issues.add(`Expected a UV set, as the material ${quote(key)} has textures`, 'uvSets');
    }
  });
  if (polygonMaterials) {
    const count = polygons?.length ?? countPrimitivePolygons(mesh);
    checkLength(polygonMaterials, count, 'polygon', issues.at('polygonMaterials'));
    issues.indices(polygonMaterials, materialKeys.length, 'materialKeys', 'polygonMaterials');
  } else if (materialKeys.length > 1) {
    issues.add(
      'Expected an index for each polygon, to choose among materialKeys',
      'polygonMaterials',
    );
  }
}

function checkPrimitive(mesh: MeshDesign, issues: IssueCollector): void {
  const { box, sphere, cylinder } = mesh;
  for (const layer of LAYERS) {
    if (mesh[layer])
      issues.add('A primitive has its own normals and UVs, and takes no layers', layer);
  }
  for (const side of ['width', 'height', 'depth'] as const) {
    issues.number(box?.[side], POSITIVE, 'box', side);
  }
  issues.number(sphere?.radius, POSITIVE, 'sphere', 'radius');
  issues.number(sphere?.segments, [3, MAX_SEGMENTS], 'sphere', 'segments');
  issues.number(sphere?.rings, [2, MAX_SEGMENTS], 'sphere', 'rings');
  if (!cylinder) return;
  const { radiusTop = defaults.radius, radiusBottom = defaults.radius } = cylinder;
  issues.number(radiusTop, NOT_NEGATIVE, 'cylinder', 'radiusTop');
  issues.number(
    radiusBottom,
    radiusTop === 0 ? POSITIVE : NOT_NEGATIVE,
    'cylinder',
    'radiusBottom',
  );
  issues.number(cylinder.height, POSITIVE, 'cylinder', 'height');
  issues.number(cylinder.segments, [3, MAX_SEGMENTS], 'cylinder', 'segments');
}

function checkLayers(mesh: MeshDesign, counts: Counts, issues: IssueCollector): void {
  for (const name of DIRECTIONS) {
    const sizes = name === 'tangents' ? [3, 4] : [3];
    checkLayer(mesh[name], counts, issues.at(name), (value, i, at) => {
      at.vector(value, sizes, ANY, 'values', i);
      if (Math.hypot(value[0], value[1], value[2]) < 1e-10) {
        at.add('Expected a direction, but found a vector of no length', 'values', i);
      }
    });
  }
  checkLayer(mesh.colors, counts, issues.at('colors'), (value, i, at) =>
    at.vector(value, [3, 4], UNIT, 'values', i),
  );
  checkLayer(mesh.smoothingGroups, counts, issues.at('smoothingGroups'), (value, i, at) =>
    at.number(value, NOT_NEGATIVE, 'values', i),
  );
  const bound = new Set<string>();
  mesh.uvSets?.forEach((uvSet, set) => {
    checkLayer(uvSet, counts, issues.at('uvSets', set), (value, i, at) =>
      at.vector(value, [2], ANY, 'values', i),
    );
    uvSet.slots?.forEach((slot, i) => {
      if (bound.has(slot)) issues.add('This slot has a UV set already', 'uvSets', set, 'slots', i);
      bound.add(slot);
    });
  });
}

function checkLayer<Value>(
  layer: LayerDesign<Value> | undefined,
  counts: Counts,
  issues: IssueCollector,
  checkValue: (value: Value, index: number, issues: IssueCollector) => void,
): void {
  if (!layer) return;
  const { mapping, values, indices } = layer;
  checkLength(
    indices ?? values,
    counts[mapping],
    mapping,
    issues.at(indices ? 'indices' : 'values'),
  );
  if (indices) issues.indices(indices, values.length, 'values', 'indices');
  values.forEach((value, i) => checkValue(value, i, issues));
}

function checkLength(
  { length }: unknown[],
  count: number,
  per: Mapping,
  issues: IssueCollector,
): void {
  if (length === count) return;
  issues.add(`Expected ${count}, one for each ${OWNERS[per]}, but found ${length}`);
}
