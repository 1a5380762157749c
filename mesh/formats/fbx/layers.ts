import type { Warnings } from '../../checks/warnings.js';
import { quote } from '../../errors.js';
import { cornerPolygons } from '../../scene/layers.js';
import {
  countPolygons,
  type Layer,
  type Mapping,
  type Mesh,
  polygonStart,
} from '../../scene/mesh.js';
import { toLayer } from '../../scene/source-layer.js';
import type { FbxRecord, Numbers } from './record.js';

const MAPPINGS: Record<string, Mapping | undefined> = {
  ByPolygonVertex: 'corner',
  ByVertice: 'controlPoint',
  ByVertex: 'controlPoint',
  ByControlPoint: 'controlPoint',
  ByPolygon: 'polygon',
  AllSame: 'polygon',
};

/**
 * Gives, for each kind of layer, its element, the array of its values and the size of one value.
 */
const KINDS = {
  normals: ['LayerElementNormal', 'Normals', 3],
  tangents: ['LayerElementTangent', 'Tangents', 3],
  binormals: ['LayerElementBinormal', 'Binormals', 3],
  uvs: ['LayerElementUV', 'UV', 2],
  colors: ['LayerElementColor', 'Colors', 4],
} as const;

function mappingOf(element: FbxRecord): string {
  return element.child('MappingInformationType')?.string() ?? '';
}

/** Reads every layer of one kind. A layer that does not fit the mesh is left out with a warning. */
export function readLayers(
  geometry: FbxRecord,
  kind: keyof typeof KINDS,
  mesh: Mesh,
  warnings: Warnings,
): Layer[] {
  const [elementName, arrayName, size] = KINDS[kind];
  const counts: Record<Mapping, number> = {
    corner: mesh.indices.length,
    controlPoint: mesh.positions.length / 3,
    polygon: countPolygons(mesh),
  };
  const elements = geometry.all(elementName);
  elements.sort((a, b) => Number(a.values[0]) - Number(b.values[0]));

  return elements.flatMap((element) => {
    const numbers = element.array(arrayName);
    const declared = mappingOf(element);
    if (!numbers?.length || declared === 'NoMappingInformation') return [];
    const direct = element.child('ReferenceInformationType')?.string() === 'Direct';
    let indices = direct
      ? undefined
      : (element.array(`${arrayName}Index`) ?? element.array(`${arrayName.slice(0, -1)}Index`));
    if (declared === 'AllSame') indices = new Int32Array(counts.polygon).fill(indices?.[0] ?? 0);

    // Some exporters name the wrong mapping, so the length decides.
    const found = indices?.length ?? Math.floor(numbers.length / size);
    const named = MAPPINGS[declared];
    const fitting = [named, ...Object.values(MAPPINGS)].find((it) => it && counts[it] === found);
    const mapping = named && (fitting ?? (found > counts[named] ? named : undefined));
    if (!mapping) {
      warnings.add(
        'ELEMENT_SKIPPED',
        `The ${kind} of ${quote(mesh.name)} are left out: ` +
          `${found} values mapped ${quote(declared)} do not fit the mesh.`,
      );
      return [];
    }
    const layer = toLayer(
      mapping,
      size,
      indices ? numbers : numbers.subarray(0, counts[mapping] * size),
      indices && toUint32(indices.subarray(0, counts[mapping])),
      kind === 'colors' ? 1 : 0,
    );
    return [{ ...layer, name: element.child('Name')?.string() || undefined }];
  });
}

/** A negative number becomes a huge one, and so fails every range check. */
function toUint32(numbers: Numbers): Uint32Array {
  return numbers instanceof Int32Array
    ? new Uint32Array(numbers.buffer, numbers.byteOffset, numbers.length)
    : new Uint32Array(numbers);
}

export function readPolygonMaterials(geometry: FbxRecord, mesh: Mesh): Uint32Array | undefined {
  const element = geometry.child('LayerElementMaterial');
  const slots = element?.array('Materials');
  if (!element || !slots?.some(Boolean)) return undefined;
  const chosen = new Uint32Array(countPolygons(mesh));
  if (mappingOf(element) === 'AllSame') return chosen.fill(slots[0]);
  chosen.set(slots.subarray(0, chosen.length));
  return chosen.fill(slots[slots.length - 1], slots.length);
}

/** 3ds Max gives each polygon its groups; Maya and Blender mark each edge as smooth or hard. */
export function readSmoothingGroups(geometry: FbxRecord, mesh: Mesh): Uint32Array | undefined {
  const element = geometry.child('LayerElementSmoothing');
  if (!element) return undefined;
  if (mappingOf(element) === 'ByPolygon') {
    const groups = element.array('Smoothing');
    return groups?.length === countPolygons(mesh) ? toUint32(groups) : undefined;
  }
  // Normals already show which edges are smooth.
  if (mappingOf(element) !== 'ByEdge' || mesh.normals) return undefined;
  const [edges, smooth] = [geometry.array('Edges'), element.array('Smoothing')];
  return edges && smooth && groupAcrossEdges(mesh, edges, smooth);
}

/**
 * Groups the polygons that smooth edges join, by union-find. `edges` names each edge by its first
 * corner.
 */
function groupAcrossEdges(mesh: Mesh, edges: Numbers, smooth: Numbers): Uint32Array {
  const { indices } = mesh;
  const polygons = cornerPolygons(mesh);
  const keyOf = (corner: number): number => {
    const last = corner + 1 === polygonStart(mesh, polygons[corner] + 1);
    const a = indices[corner];
    const b = indices[last ? polygonStart(mesh, polygons[corner]) : corner + 1];
    return Math.min(a, b) * mesh.positions.length + Math.max(a, b);
  };
  const owners = new Map<number, number>();
  edges.forEach((corner, edge) => {
    if (smooth[edge] && corner in indices) owners.set(keyOf(corner), polygons[corner]);
  });

  const parents = Uint32Array.from({ length: countPolygons(mesh) }, (_, i) => i);
  const rootOf = (polygon: number): number => {
    while (parents[polygon] !== polygon) polygon = parents[polygon] = parents[parents[polygon]];
    return polygon;
  };
  polygons.forEach((polygon, corner) => {
    const owner = owners.get(keyOf(corner));
    if (owner !== undefined) parents[rootOf(polygon)] = rootOf(owner);
  });
  return parents.map((_, polygon) => rootOf(polygon) + 1);
}
