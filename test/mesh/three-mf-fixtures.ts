import { writeZip } from '../../mesh/io/zip.js';
import { file, read } from './scene-checker.js';

export const SCHEMAS = 'http://schemas.microsoft.com/3dmanufacturing';
export const ITEM = '<item objectid="1"/>';

/** The prefixes are not the usual `m` and `p`. */
export const part = (resources: string, build = ITEM, attributes = '') => `<model ${attributes}
xmlns="${SCHEMAS}/core/2015/02" xmlns:paint="${SCHEMAS}/material/2015/02" xmlns:x="${SCHEMAS}/production/2015/06">
<metadata name="Title">Büro</metadata><metadata name="slicer:Infill">20</metadata>
<resources>${resources}</resources>
<build>${build}</build></model>
`;

export const FACES = [
  'v1="0" v2="2" v3="1"',
  'v1="0" v2="1" v3="3"',
  'v1="0" v2="3" v3="2"',
  'v1="1" v2="2" v3="3"',
];

/** A tetrahedron whose legs are 1, 2 and 3 along X, Y and Z. */
export const solid = (
  attributes = '',
  onFaces: string[] = [],
) => `<object id="1" ${attributes}><mesh><vertices>
<vertex x="0" y="0" z="0"/><vertex x="1.0" y="0" z="0"/><vertex x="0" y="2" z="0"/><vertex x="0" y="0" z="3"/>
</vertices><triangles>
${FACES.map((face, i) => `<triangle ${face} ${onFaces[i] ?? ''}/>`).join('')}
</triangles></mesh></object>`;

export const assembly = (id: number, components: string) =>
  `<object id="${id}"><components>${components}</components></object>`;

export function pack(main: string | Uint8Array, others: Record<string, string | Uint8Array> = {}) {
  const rels = `<Relationships><Relationship Type="${SCHEMAS}/2013/01/3dmodel" Target="/3D/My%20Part.model"/></Relationships>`;
  const parts = {
    '_rels/.rels': rels,
    '3D/3dmodel.model': 'a decoy',
    '3d/my part.model': main,
    ...others,
  };
  return writeZip(Object.entries(parts).map((entry) => file(...entry)));
}

export const load = async (...parts: Parameters<typeof pack>) =>
  read('a.3mf', await pack(...parts));
