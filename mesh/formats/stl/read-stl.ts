import { asBuffer, toTextBytes } from '../../io/text.js';
import { createNode, createScene, type Scene } from '../../scene/scene.js';
import { hasBinaryStlLength } from '../detect.js';
import type { ReadContext } from '../format.js';
import { readAsciiStl } from './read-ascii-stl.js';
import { readBinaryStl } from './read-binary-stl.js';

/** Equal corners are welded. Stored normals are often wrong, so the winding alone decides. */
export function readStl(bytes: Uint8Array, context: ReadContext): Scene {
  const meshes = isText(bytes)
    ? readAsciiStl(toTextBytes(bytes), context)
    : [readBinaryStl(bytes, context)];
  const roots = meshes.map((mesh) => createNode({ name: mesh.name, meshes: [mesh] }));
  return createScene({ roots, unitless: true });
}

function isText(bytes: Uint8Array): boolean {
  if (hasBinaryStlLength(bytes)) return false;
  const head = asBuffer(toTextBytes(bytes.subarray(0, 4096)));
  const text = head.toString('latin1');
  // The count of a binary file has a zero byte unless it passes 16 million.
  return (
    /\bfacet\s+(normal|outer)|\bouter\s+loop/i.test(text) ||
    (/^\s*solid/i.test(text) && !head.includes(0))
  );
}
