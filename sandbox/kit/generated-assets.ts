import { contentOf, type Content } from './content.js';
import { seededDate } from './seed.js';

export interface GeneratedAsset {
  /** The name is unique, and has the extension of `content`. */
  name: string;
  createdAt: Date;
  content: Content;
}

const parts = ['Beam', 'Bracket', 'Column', 'Door', 'Duct', 'Panel', 'Railing', 'Stair', 'Truss'];

/** Every generated asset holds this tetrahedron. */
export const generatedContent: Content = contentOf(
  'part.obj',
  'model/obj',
  'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n',
);

/** Returns the load-test asset numbered `index`. It is cheap enough to compute on each request. */
export function generatedAsset(index: number): GeneratedAsset {
  return {
    name: `${parts[index % parts.length]} ${String(index + 1).padStart(7, '0')}.obj`,
    createdAt: seededDate(-30, index),
    content: generatedContent,
  };
}
