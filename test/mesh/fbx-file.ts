// Puts binary FBX files together, record by record, for the tests of the reader.
import { deflateSync } from 'node:zlib';
import { ByteWriter } from '../../mesh/io/byte-writer.js';
import { viewOf } from '../../mesh/io/text.js';
import { cornerIndices, pick } from '../../mesh/scene/layers.js';
import type { Mesh } from '../../mesh/scene/mesh.js';

/** A `bigint` is written as an id, and a `number` as an integer if it is one. */
export type FbxValue = number | bigint | string | Float64Array | Int32Array | Uint8Array;
export type FbxNode = [name: string, values: FbxValue[], ...children: FbxNode[]];

/** Arrays are deflated, as exporters do. Offsets are 64 bits wide from version 7500 on. */
export function binaryFbx(nodes: FbxNode[], version: number): Uint8Array {
  const width = version < 7500 ? 4 : 8;
  const out = new ByteWriter().text('Kaydara FBX Binary  \0\x1a\0').uint32(version);
  const writeEmptyHeader = (): ByteWriter => out.bytes(new Uint8Array(width * 3));
  const writeList = (list: FbxNode[]): void => {
    for (const [name, values, ...children] of list) {
      const start = out.length;
      const valuesStart = writeEmptyHeader().byte(name.length).text(name).length;
      for (const value of values) writeValue(out, value);
      const valueBytes = out.length - valuesStart;
      if (children.length > 0) writeList(children);
      [out.length, values.length, valueBytes].forEach((field, i) =>
        viewOf(out.finish()).setUint32(start + i * width, field, true),
      );
    }
    writeEmptyHeader().byte(0);
  };
  writeList(nodes);
  return out.finish();
}

function writeValue(out: ByteWriter, value: FbxValue): ByteWriter {
  if (typeof value === 'bigint') return out.text('L').uint64(value);
  if (typeof value === 'number') {
    return Number.isInteger(value) ? out.text('I').uint32(value) : out.text('D').float64(value);
  }
  if (typeof value === 'string') {
    const bytes = Buffer.from(value.replace(/^(\w+)::(.*)/, '$2\0\x01$1'));
    return out.text('S').uint32(bytes.length).bytes(bytes);
  }
  if (value instanceof Uint8Array) return out.text('R').uint32(value.length).bytes(value);
  const packed = deflateSync(value, { level: 1 });
  out.text(value instanceof Int32Array ? 'i' : 'd').uint32(value.length);
  return out.uint32(1).uint32(packed.length).bytes(packed);
}

/** A mesh of triangles, with a normal for each corner and indexed UVs, as Maya lays them out. */
export function describeFbxMesh(mesh: Mesh): FbxNode[] {
  const { normals, uvSets } = mesh;
  const layer = (name: string, reference: string, ...arrays: FbxNode[]): FbxNode => [
    name,
    [0],
    ['MappingInformationType', ['ByPolygonVertex']],
    ['ReferenceInformationType', [reference]],
    ...arrays,
  ];
  const layers = uvSets.map((uvs) =>
    layer(
      'LayerElementUV',
      'IndexToDirect',
      ['UV', [new Float64Array(uvs.values)]],
      ['UVIndex', [new Int32Array(cornerIndices(mesh, uvs))]],
    ),
  );
  if (normals) {
    const values = new Float64Array(pick(normals.values, cornerIndices(mesh, normals), 3));
    layers.push(layer('LayerElementNormal', 'Direct', ['Normals', [values]]));
  }
  const uses = layers.map(([name]): FbxNode => [
    'LayerElement',
    [],
    ['Type', [name]],
    ['TypedIndex', [0]],
  ]);
  const corners = Int32Array.from(mesh.indices, (point, i) => (i % 3 === 2 ? ~point : point));
  const geometry: FbxNode = [
    'Geometry',
    [1n, `Geometry::${mesh.name}`, 'Mesh'],
    ['Vertices', [mesh.positions]],
    ['PolygonVertexIndex', [corners]],
    ...layers,
    ['Layer', [0], ...uses],
  ];
  return [
    ['FBXHeaderExtension', [], ['FBXVersion', [7400]]],
    ['Objects', [], geometry, ['Model', [2n, `Model::${mesh.name}`, 'Mesh'], ['Version', [232]]]],
    ['Connections', [], ['C', ['OO', 2n, 0n]], ['C', ['OO', 1n, 2n]]],
  ];
}
