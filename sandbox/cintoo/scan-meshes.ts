// The stand-in's scans hold no points, so the mesh of each is a room around the scanner: 6 m along
// X, 4 m along Y and 3 m high, in the project's coordinates with Z up. Crops are ignored.
import type { File } from './records.js';

type Triangle = number[][];

export const meshFormats = ['obj', 'fbx', 'stl', 'usd'] as const;

/** Each bit of a corner's number picks one end of an axis. The faces look into the room. */
const walls = [
  [0, 1, 3, 2],
  [4, 6, 7, 5],
  [0, 4, 5, 1],
  [2, 3, 7, 6],
  [0, 2, 6, 4],
  [1, 5, 7, 3],
];

function roomAround({ translation: at = { x: 0, y: 0, z: 0 } }: File): Triangle[] {
  const corner = (bits: number): number[] => [
    at.x + (bits & 1 ? 3 : -3),
    at.y + (bits & 2 ? 2 : -2),
    at.z + (bits & 4 ? 3 : 0),
  ];
  return walls.flatMap(([a, b, c, d]) => [[a, b, c].map(corner), [a, c, d].map(corner)]);
}

const writers: Record<(typeof meshFormats)[number], (triangles: Triangle[]) => string[]> = {
  obj: (triangles) =>
    triangles.flatMap((corners) => [...corners.map((at) => `v ${at.join(' ')}`), 'f -3 -2 -1']),
  stl: (triangles) => [
    'solid scans',
    ...triangles.flatMap((corners) => [
      'facet normal 0 0 0\nouter loop',
      ...corners.map((at) => `vertex ${at.join(' ')}`),
      'endloop\nendfacet',
    ]),
    'endsolid scans',
  ],
  fbx: (triangles) => [
    '; FBX 7.4.0 project file',
    'FBXHeaderExtension: {\nFBXVersion: 7400\n}',
    'GlobalSettings: {\nProperties70: {',
    ...Object.entries({ UpAxis: 2, FrontAxis: 1, FrontAxisSign: -1, UnitScaleFactor: 100 }).map(
      ([name, value]) => `P: "${name}", "double", "Number", "",${value}`,
    ),
    '}\n}',
    'Objects: {\nGeometry: 1, "Geometry::scans", "Mesh" {',
    `Vertices: *${triangles.length * 9} {\na: ${triangles.join()}\n}`,
    `PolygonVertexIndex: *${triangles.length * 3} {`,
    `a: ${triangles.map((_, n) => [3 * n, 3 * n + 1, ~(3 * n + 2)]).join()}\n}\n}`,
    'Model: 2, "Model::scans", "Mesh" {\n}\n}',
    'Connections: {\nC: "OO",2,0\nC: "OO",1,2\n}',
  ],
  usd: (triangles) => [
    '#usda 1.0\n(\nmetersPerUnit = 1\nupAxis = "Z"\n)',
    'def Mesh "scans"\n{',
    `int[] faceVertexCounts = [${triangles.map(() => 3).join()}]`,
    `int[] faceVertexIndices = [${[...triangles.flat().keys()].join()}]`,
    `point3f[] points = [(${triangles.flat().join('),(')})]\n}`,
  ],
};

export function meshOf(scans: File[], format: keyof typeof writers): string {
  return `${writers[format](scans.flatMap(roomAround)).join('\n')}\n`;
}
