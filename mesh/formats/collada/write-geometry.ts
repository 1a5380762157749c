import { localOrigin } from '../../geometry/bounds.js';
import { translation, type Vector3 } from '../../geometry/matrix.js';
import { binormalsOf } from '../../geometry/tangent-frame.js';
import { transformPoints } from '../../geometry/transform.js';
import { unifyVertices } from '../../geometry/vertices.js';
import type { ByteWriter } from '../../io/byte-writer.js';
import { linearToSrgb } from '../../scene/color.js';
import { cornerIndices, groupByMaterial } from '../../scene/layers.js';
import type { Material } from '../../scene/material.js';
import { polygonStart, type Layer, type Mesh } from '../../scene/mesh.js';
import { describeNamed } from './extras.js';

export interface WrittenGeometry {
  id: string;
  /** The material for each symbol in use. */
  symbols: Map<string, Material>;
  /** This was subtracted from every position, as most readers hold positions in 32-bit floats. */
  origin?: Vector3;
}

interface Input {
  semantic: string;
  set?: number;
  /** Has one letter for each component of a value, such as `XYZ`. */
  params: string;
  layer: Layer;
}

export function writeGeometry(out: ByteWriter, source: Mesh, id: string): WrittenGeometry {
  // A mesh that uses only a few of its points is compacted first.
  const mesh = source.positions.length > source.indices.length * 3 ? unifyVertices(source) : source;
  const { open, extra } = describeNamed('geometry', id, mesh.name, mesh.metadata);
  const origin = localOrigin(mesh.positions);
  const shift = origin && translation(-origin[0], -origin[1], -origin[2]);
  out.text(`${open}<mesh>\n`);
  writeSource(
    out,
    `${id}-positions`,
    'XYZ',
    shift ? transformPoints(mesh.positions, shift) : mesh.positions,
  );

  // Inputs with the same indices share an offset.
  const columns = [mesh.indices];
  const inputs = listInputs(mesh).map(({ semantic, set, params, layer }, i) => {
    writeSource(out, `${id}-${i}`, params, layer.values);
    const indices = cornerIndices(mesh, layer);
    const offset = columns.includes(indices) ? columns.indexOf(indices) : columns.push(indices) - 1;
    return `<input semantic="${semantic}" source="#${id}-${i}" offset="${offset}"${set === undefined ? '' : ` set="${set}"`}/>\n`;
  });
  out.text(
    `<vertices id="${id}-vertices"><input semantic="POSITION" source="#${id}-positions"/></vertices>\n`,
  );

  const symbols = new Map<string, Material>();
  const tag = mesh.kind === 'lines' ? 'lines' : mesh.polygonStarts ? 'polylist' : 'triangles';
  for (const [slot, polygons] of groupByMaterial(mesh)) {
    const material = mesh.materials.at(slot);
    if (material) symbols.set(`slot${slot}`, material);
    out.text(`<${tag} count="${polygons.length}"${material ? ` material="slot${slot}"` : ''}>\n`);
    out.text(`<input semantic="VERTEX" source="#${id}-vertices" offset="0"/>\n${inputs.join('')}`);
    writePolygons(out, mesh, polygons, columns);
    out.text(`</${tag}>\n`);
  }
  out.text(`</mesh>\n${extra}</geometry>\n`);
  return { id, symbols, origin };
}

function listInputs(mesh: Mesh): Input[] {
  const { normals, colors, uvSets } = mesh;
  const inputs: Input[] = uvSets.map((layer, set) => ({
    semantic: 'TEXCOORD',
    set,
    params: 'ST',
    layer,
  }));
  if (normals) inputs.unshift({ semantic: 'NORMAL', params: 'XYZ', layer: normals });
  if (colors) {
    const values = colors.values.map((part, i) => (i % 4 === 3 ? part : linearToSrgb(part)));
    inputs.push({ semantic: 'COLOR', set: 0, params: 'RGBA', layer: { ...colors, values } });
  }
  return [...inputs, ...tangentInputs(mesh)];
}

/** COLLADA tangents have no sign for handedness, so a binormal is written to carry it. */
function tangentInputs(mesh: Mesh): Input[] {
  const { tangents, normals } = mesh;
  if (!tangents) return [];
  const values = tangents.values.filter((_, i) => i % 4 < 3);
  const inputs = [
    { semantic: 'TEXTANGENT', set: 0, params: 'XYZ', layer: { ...tangents, size: 3, values } },
  ];
  const layer = mesh.binormals ?? (normals && binormalsOf(mesh, normals, tangents));
  return layer ? [...inputs, { semantic: 'TEXBINORMAL', set: 0, params: 'XYZ', layer }] : inputs;
}

function writeSource(out: ByteWriter, id: string, params: string, values: ArrayLike<number>): void {
  out.text(`<source id="${id}">\n<float_array id="${id}-array" count="${values.length}">`);
  out.decimal(values[0]).decimals(values, 1, values.length - 1);
  out.text(
    `</float_array>\n<technique_common><accessor source="#${id}-array" count="${values.length / params.length}" stride="${params.length}">`,
  );
  for (const name of params) out.text(`<param name="${name}" type="float"/>`);
  out.text('</accessor></technique_common>\n</source>\n');
}

function writePolygons(
  out: ByteWriter,
  mesh: Mesh,
  polygons: Uint32Array,
  columns: Uint32Array[],
): void {
  const SPACE = 32;
  if (mesh.polygonStarts) {
    out.text('<vcount>');
    for (const polygon of polygons) {
      out.integer(polygonStart(mesh, polygon + 1) - polygonStart(mesh, polygon)).byte(SPACE);
    }
    out.length--;
    out.text('</vcount>\n');
  }
  out.text('<p>');
  for (const polygon of polygons) {
    const end = polygonStart(mesh, polygon + 1);
    for (let corner = polygonStart(mesh, polygon); corner < end; corner++) {
      for (let i = 0; i < columns.length; i++) out.integer(columns[i][corner]).byte(SPACE);
    }
  }
  out.length--;
  out.text('</p>\n');
}
