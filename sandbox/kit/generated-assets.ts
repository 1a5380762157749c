import { contentOf, type Content } from './content.js';
import { seededDate } from './seed.js';

export interface GeneratedAsset {
  /** Unique, and with the extension of `content`. */
  name: string;
  createdAt: Date;
  content: Content;
}

const parts = ['Beam', 'Bracket', 'Column', 'Door', 'Duct', 'Panel', 'Railing', 'Stair', 'Truss'];

/** The bytes of every generated asset: a tetrahedron. */
export const generatedContent: Content = contentOf(
  'part.obj',
  'model/obj',
  'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n',
);

/** The load-test asset numbered `index`. Cheap enough to work out on each request. */
export function generatedAsset(index: number): GeneratedAsset {
  return {
    name: `${parts[index % parts.length]} ${String(index + 1).padStart(7, '0')}.obj`,
    createdAt: seededDate(-30, index),
    content: generatedContent,
  };
}
