import { binaryFbx, type FbxNode, type FbxValue } from './fbx-file.js';

type PropertyValues = Record<string, number | string | number[]>;

export const doubles = (name: string, ...values: number[]): FbxNode => [
  name,
  [Float64Array.from(values)],
];
export const ints = (name: string, ...values: number[]): FbxNode => [
  name,
  [Int32Array.from(values)],
];

export function properties(values: PropertyValues, flags = 'A'): FbxNode {
  const list = Object.entries(values).map(([name, it]): FbxNode => [
    'P',
    [name, '', '', flags, ...[it].flat()],
  ]);
  return ['Properties70', [], ...list];
}

export function object(
  type: string,
  id: number | bigint,
  subtype: string,
  ...children: FbxNode[]
): FbxNode {
  return [type, [BigInt(id), `${type}::${type.toLowerCase()} ${id}`, subtype], ...children];
}

export const model = (id: number | bigint, values: PropertyValues = {}) =>
  object('Model', id, 'Mesh', properties(values));

/** The triangle (1, 0, 0), (0, 1, 0), (0, 0, 1). */
export const triangle = (id: number) =>
  object(
    'Geometry',
    id,
    'Mesh',
    doubles('Vertices', 1, 0, 0, 0, 1, 0, 0, 0, 1),
    ints('PolygonVertexIndex', 0, 1, ~2),
  );

/** A unit square, and a triangle on its right side. */
export const flag = (id: number, ...layers: FbxNode[]) =>
  object(
    'Geometry',
    id,
    'Mesh',
    doubles('Vertices', 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 2, 0.5, 0),
    ints('PolygonVertexIndex', 0, 1, 2, ~3, 1, 4, ~2),
    ...layers,
  );

export function layer(kind: string, mapping: string, ...arrays: FbxNode[]): FbxNode {
  const indexed = arrays.some(([name]) => name.endsWith('Index'));
  return [
    `LayerElement${kind}`,
    [0],
    ['MappingInformationType', [mapping]],
    ['ReferenceInformationType', [indexed ? 'IndexToDirect' : 'Direct']],
    ...arrays,
  ];
}

export type Link = [from: number | bigint, to: number | bigint, property?: string];

export interface FbxParts {
  /** The unit is the metre unless these say otherwise. */
  settings?: PropertyValues;
  modelTemplate?: PropertyValues;
  creator?: string;
}

export function fbxTree(objects: FbxNode[], links: Link[], parts: FbxParts = {}): FbxNode[] {
  const template: FbxNode = [
    'PropertyTemplate',
    ['FbxNode'],
    properties(parts.modelTemplate ?? {}),
  ];
  const connections = links.map(([from, to, property]): FbxNode => [
    'C',
    property ? ['OP', BigInt(from), BigInt(to), property] : ['OO', BigInt(from), BigInt(to)],
  ]);
  return [
    ['FBXHeaderExtension', [], ['FBXVersion', [7400]], ['Creator', [parts.creator ?? 'Tests']]],
    ['GlobalSettings', [], properties({ UnitScaleFactor: 100, ...parts.settings })],
    ['Definitions', [], ['ObjectType', ['Model'], template]],
    ['Objects', [], ...objects],
    ['Connections', [], ...connections],
  ];
}

function asciiValue(value: FbxValue): string {
  if (typeof value === 'string') return `"${value}"`;
  if (typeof value !== 'object') return String(value);
  if (!(value instanceof Uint8Array))
    return `*${value.length} {\n a: ${value.join().replace(/(.{60,}?),/g, '$1\n,')}\n}`;
  const pieces = [value.subarray(0, 10), value.subarray(10)];
  return pieces.map((piece) => `,\n "${Buffer.from(piece).toString('base64')}"`).join('');
}

export function asciiFbx(nodes: FbxNode[]): string {
  const describe = ([name, values, ...children]: FbxNode): string =>
    `${name}: ${values.map(asciiValue).join(', ')}${children.length ? ` {\n${children.map(describe).join('')}}` : ''}\n`;
  return `; FBX 7.4.0 project file\n${nodes.map(describe).join('; a comment: with "marks" {\n')}`;
}

export const fbxForms: [string, (tree: FbxNode[]) => Uint8Array][] = [
  ['ASCII', (tree) => Buffer.from(asciiFbx(tree))],
  ['binary 7.4', (tree) => binaryFbx(tree, 7400)],
  ['binary 7.5', (tree) => binaryFbx(tree, 7500)],
];

const shifted = (x: number) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1];

/** A textured, skinned mesh whose bone has moved by 2 along X since it was bound, a camera and a light. */
export function richFbx(image: Uint8Array) {
  const uvs = (name: string) =>
    layer(
      'UV',
      'ByPolygonVertex',
      ['Name', [name]],
      doubles('UV', 0, 0, 0.5, 1),
      ints('UVIndex', 0, 1, 0, 1, 0, 1, -1),
    );
  return fbxTree(
    [
      flag(
        1,
        uvs('Büro'),
        uvs('light'),
        layer('Normal', 'AllSame', doubles('Normals', 0, 0, 1)),
        layer('Material', 'ByPolygon', ints('Materials', 0, 1)),
      ),
      model(2),
      object('Material', 3, '', properties({ DiffuseColor: [1, 0, 0], DiffuseFactor: 0.5 })),
      object(
        'Material',
        4,
        '',
        ['ShadingModel', ['lambert']],
        properties({
          DiffuseColor: [0, 1, 0],
          TransparentColor: [0.25, 0.25, 0.25],
          TransparencyFactor: 1,
        }),
      ),
      object(
        'Texture',
        5,
        '',
        ['RelativeFilename', ['maps\\brick.png']],
        properties({ UVSet: 'light', WrapModeU: 1, Scaling: [2, 3, 1] }),
      ),
      object('Video', 6, 'Clip', ['RelativeFilename', ['maps\\brick.png']], ['Content', [image]]),
      object('Deformer', 7, 'Skin'),
      object(
        'Deformer',
        8,
        'Cluster',
        ints('Indexes', 4),
        doubles('Weights', 0.5),
        doubles('Transform', ...shifted(-1)),
      ),
      model(9, { 'Lcl Translation': [3, 0, 0] }),
      model(10),
      object(
        'NodeAttribute',
        11,
        'Camera',
        properties({ ApertureMode: 3, FocalLength: 12.7, FilmHeight: 1, NearPlane: 0.5 }),
      ),
      object(
        'NodeAttribute',
        12,
        'Light',
        properties({ LightType: 2, Intensity: 250, OuterAngle: 90 }),
      ),
    ],
    [
      [1, 2],
      [2, 0],
      [3, 2],
      [4, 2],
      [5, 3, 'DiffuseColor'],
      [7, 1],
      [8, 7],
      [9, 8],
      [9, 0],
      [10, 0],
      [11, 10],
      [12, 10],
    ],
  );
}
