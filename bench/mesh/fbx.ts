// We write no FBX, and Debian's assimp cannot read back its own, so the benchmark makes this one.
import { deflateSync } from 'node:zlib';
import { ByteWriter } from '../../mesh/io/byte-writer.js';
import { pick } from '../../mesh/scene/layers.js';
import type { Mesh } from '../../mesh/scene/mesh.js';

type Value = number | bigint | string | Float64Array | Int32Array;
type Entry = [name: string, values: Value[], children?: Entry[]];

/** Binary FBX 7.4 as Blender lays it out: deflated arrays, a normal for each corner, indexed UVs. */
export function toFbx({ positions, indices, normals, uvSets: [uvs] }: Mesh): Uint8Array {
  const layer = (name: string, reference: string, ...arrays: Entry[]): Entry => [
    name,
    [0],
    [
      ['MappingInformationType', ['ByPolygonVertex']],
      ['ReferenceInformationType', [reference]],
      ...arrays,
    ],
  ];
  const layers = [
    layer('LayerElementNormal', 'Direct', [
      'Normals',
      [new Float64Array(normals ? pick(normals.values, indices, 3) : [])],
    ]),
    layer(
      'LayerElementUV',
      'IndexToDirect',
      ['UV', [new Float64Array(uvs.values)]],
      ['UVIndex', [new Int32Array(indices)]],
    ),
  ];
  const geometry: Entry[] = [
    ['Vertices', [positions]],
    [
      'PolygonVertexIndex',
      [Int32Array.from(indices, (index, i) => (i % 3 === 2 ? ~index : index))],
    ],
    ...layers,
    [
      'Layer',
      [0],
      layers.map(([name]) => [
        'LayerElement',
        [],
        [
          ['Type', [name]],
          ['TypedIndex', [0]],
        ],
      ]),
    ],
  ];
  const file: Entry[] = [
    ['FBXHeaderExtension', [], [['FBXVersion', [7400]]]],
    [
      'Objects',
      [],
      [
        ['Geometry', [1n, 'terrain\0\x01Geometry', 'Mesh'], geometry],
        ['Model', [2n, 'terrain\0\x01Model', 'Mesh'], [['Version', [232]]]],
      ],
    ],
    [
      'Connections',
      [],
      [
        ['C', ['OO', 2n, 0n]],
        ['C', ['OO', 1n, 2n]],
      ],
    ],
  ];
  const out = new ByteWriter().text('Kaydara FBX Binary  \0\x1a\0').uint32(7400);
  writeEntries(out, file);
  return out.bytes(new Uint8Array(160)).finish();
}

function writeEntries(out: ByteWriter, entries: Entry[]): void {
  for (const [name, values, children] of entries) {
    const start = out.length;
    const body = new ByteWriter();
    for (const value of values) writeValue(body, value);
    out
      .uint32(0)
      .uint32(values.length)
      .uint32(body.length)
      .byte(name.length)
      .text(name)
      .bytes(body.finish());
    if (children) writeEntries(out, children);
    out.open(0).setUint32(start, out.length, true);
  }
  out.bytes(new Uint8Array(13));
}

function writeValue(out: ByteWriter, value: Value): ByteWriter {
  if (typeof value === 'number') return out.text('I').uint32(value);
  if (typeof value === 'bigint') return out.text('L').uint64(value);
  if (typeof value === 'string') return out.text('S').uint32(value.length).text(value);
  const packed = deflateSync(value, { level: 1 });
  out.text(value instanceof Int32Array ? 'i' : 'd');
  return out.uint32(value.length).uint32(1).uint32(packed.length).bytes(packed);
}
