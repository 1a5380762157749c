import { highestIndex } from '../../geometry/bounds.js';
import type { XmlElement } from '../../io/xml-element.js';
import type { Material } from '../../scene/material.js';
import { createMesh, type Mesh } from '../../scene/mesh.js';
import type { ModelPart } from './part.js';
import { toMaterial, type Properties } from './properties.js';
import { ABSENT, RUN_SIZE } from './rows.js';

/** An object's property, which applies to the triangles that have none of their own. */
interface DefaultProperty {
  group: number;
  index: number;
}

/** Returns undefined if the mesh has no triangles. */
export function readMesh(
  object: XmlElement,
  element: XmlElement,
  part: ModelPart,
  properties: Properties,
): Mesh | undefined {
  const positions = part.rows.vertices.valuesOf(element.child('vertices'));
  const triangles = element.child('triangles');
  const indices = part.rows.triangles.indicesOf(triangles);
  if (indices.length === 0) return undefined;
  const highest = highestIndex(indices);
  if (highest * 3 >= positions.length) {
    throw element.error(
      `triangle ${Math.floor(indices.indexOf(highest) / 3) + 1} uses vertex ${highest}, ` +
        `but there are only ${positions.length / 3}`,
    );
  }

  const mesh = createMesh({ name: object.attribute('name') ?? '', positions, indices });
  const group = object.number('pid') ?? NaN;
  const index = object.number('pindex') ?? NaN;
  const fallback = { group: group >= 0 ? group : ABSENT, index: index >= 0 ? index : 0 };
  return withProperties(mesh, part.rows.triangles.runsOf(triangles), fallback, properties);
}

function withProperties(
  mesh: Mesh,
  runs: Uint32Array,
  fallback: DefaultProperty,
  properties: Properties,
): Mesh {
  if (runs.every((value, i) => i % RUN_SIZE === 4 || value === ABSENT)) {
    const { material, color, uv } =
      fallback.group === ABSENT ? {} : properties.get(fallback.group, fallback.index);
    // A single colour becomes a material, since more formats hold materials than vertex colours.
    const only = color ? toMaterial('', properties.visible(color)) : material;
    if (!uv) {
      if (only) mesh.materials = [only];
      return mesh;
    }
  }
  return applyRuns(mesh, runs, fallback, properties);
}

/** A corner without a property takes that of its triangle's first corner, or else the object's. */
function applyRuns(
  mesh: Mesh,
  runs: Uint32Array,
  fallback: DefaultProperty,
  properties: Properties,
): Mesh {
  const corners = mesh.indices.length;
  const slots = new Map<Material, number>();
  const polygonMaterials = new Uint32Array(corners / 3).fill(ABSENT);
  const colored = toMaterial('', [1, 1, 1, 1]);
  const given = (at: number): number | undefined => (runs[at] === ABSENT ? undefined : runs[at]);
  let colors: Float32Array | undefined;
  let uvs: Float32Array | undefined;

  for (let run = 0, start = 0; run < runs.length; start += runs[run + 4], run += RUN_SIZE) {
    const end = start + runs[run + 4];
    const group = given(run) ?? fallback.group;
    if (group === ABSENT) continue;
    const first = given(run + 1) ?? (group === fallback.group ? fallback.index : 0);
    for (let i = 0; i < 3; i++) {
      const { material, color, uv } = properties.get(group, given(run + 1 + i) ?? first);
      for (let corner = start * 3 + i; (color ?? uv) && corner < end * 3; corner += 3) {
        if (color) (colors ??= new Float32Array(corners * 4).fill(1)).set(color, corner * 4);
        if (uv) (uvs ??= new Float32Array(corners * 2)).set(uv, corner * 2);
      }
      if (color && color[3] < 1 && !material) colored.alphaMode = 'blend';
      const chosen = material ?? (color && colored);
      if (i > 0 || !chosen) continue;
      if (!slots.has(chosen)) slots.set(chosen, slots.size);
      polygonMaterials.fill(slots.get(chosen) ?? ABSENT, start, end);
    }
  }
  if (colors?.every((value, i) => i % 4 < 3 || value === 0)) {
    for (let at = 0; at < colors.length; at += 4)
      colors.set(properties.visible([colors[at], colors[at + 1], colors[at + 2], 0]), at);
    colored.alphaMode = 'opaque';
  }
  return {
    ...mesh,
    materials: [...slots.keys()],
    polygonMaterials: highestIndex(polygonMaterials) > 0 ? polygonMaterials : undefined,
    colors: colors && { mapping: 'corner', size: 4, values: colors },
    uvSets: uvs ? [{ mapping: 'corner', size: 2, values: uvs }] : [],
  };
}
