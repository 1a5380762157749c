// A part for a 3D printer, in each format: a tetrahedron with legs of 20, 10 and 60 along X, Y and Z.
import type { MeshFile, MeshFormat } from '../../mesh/files.js';
import { writeZip } from '../../mesh/io/zip.js';
import { file, measure, readBack } from './scene-checker.js';

const POINTS = ['0 0 0', '20 0 0', '0 10 0', '0 0 60'];
const FACES = ['021', '013', '032', '123'].map((face) => [...face].map(Number));
const SCHEMAS = 'http://schemas.microsoft.com/3dmanufacturing';

export const PART_BOX = [0, 0, 0, 20, 10, 60];

const lines = (...parts: (string | string[])[]) => `${parts.flat().join('\n')}\n`;

export const partAs = {
  STL: file(
    'part.stl',
    lines(
      'solid part',
      FACES.flatMap((face) => [
        'facet normal 0 0 0\nouter loop',
        ...face.map((i) => `vertex ${POINTS[i]}`),
        'endloop\nendfacet',
      ]),
      'endsolid part',
    ),
  ),
  OBJ: file(
    'part.obj',
    lines(
      POINTS.map((point) => `v ${point}`),
      FACES.map((face) => `f ${face.map((i) => i + 1).join(' ')}`),
    ),
  ),
  PLY: file(
    'part.ply',
    lines(
      'ply\nformat ascii 1.0\nelement vertex 4',
      [...'xyz'].map((axis) => `property float ${axis}`),
      'element face 4\nproperty list uchar int vertex_indices\nend_header',
      POINTS,
      FACES.map((face) => `3 ${face.join(' ')}`),
    ),
  ),
};

export async function partAs3mf(unit = 'millimeter') {
  const model = lines(
    `<model unit="${unit}" xmlns="${SCHEMAS}/core/2015/02"><resources><object id="1"><mesh><vertices>`,
    POINTS.map((point) => point.replace(/(.+) (.+) (.+)/, '<vertex x="$1" y="$2" z="$3"/>')),
    '</vertices><triangles>',
    FACES.map(([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`),
    '</triangles></mesh></object></resources><build><item objectid="1"/></build></model>',
  );
  const rels = `<Relationships><Relationship Type="${SCHEMAS}/2013/01/3dmodel" Target="/3D/part.model"/></Relationships>`;
  return file(
    'part.3mf',
    await writeZip([file('_rels/.rels', rels), file('3D/part.model', model)]),
  );
}

/** The least and the greatest corner of a model, as our readers place it. */
export async function boxOf(files: MeshFile[]) {
  const { min, max } = measure((await readBack(files)).scene);
  return [...min, ...max];
}

/** How much larger a result reads than its source: beside 3MF, a bare number is a millimetre. */
export function scaleBetween(from: MeshFormat, to: MeshFormat) {
  if (to === 'THREE_MF' && from in partAs) return 0.001;
  return from === 'THREE_MF' && to in partAs ? 1000 : 1;
}
