import { PointWelder } from '../../geometry/point-welder.js';
import { stemOf } from '../../io/files.js';
import { Growable } from '../../io/growable.js';
import { Scanner } from '../../io/scanner.js';
import { createMesh, type Mesh } from '../../scene/mesh.js';
import type { ReadContext } from '../format.js';

const [VERTEX, FACET, NORMAL, OUTER, LOOP, END_LOOP, END_FACET, SOLID, END_SOLID, END] = [
  'vertex',
  'facet',
  'normal',
  'outer',
  'loop',
  'endloop',
  'endfacet',
  'solid',
  'endsolid',
  'end',
].map((word) => readKeyword(new Scanner(Buffer.from(word), 'STL')));

/** Corners are welded this many at a time, so that they are never all in memory. */
const BATCH_CORNERS = 1024;

/** Hashes the next word without regard to letter case, so that no string need be made. */
function readKeyword(scanner: Scanner): number {
  const { bytes, end } = scanner;
  let key = 0;
  let at = scanner.position;
  for (; at < end && bytes[at] > 32; at++) key = (key * 31 + (bytes[at] | 32)) & 0xffffff;
  scanner.position = at;
  return key;
}

/** Returns one mesh for each solid that has facets. */
export function readAsciiStl(bytes: Uint8Array, context: ReadContext): Mesh[] {
  const scanner = new Scanner(bytes, 'STL');
  const meshes: Mesh[] = [];
  const corners = new Float64Array(BATCH_CORNERS * 3);
  let name = '';
  while (scanner.skipWhitespace() >= 0) {
    // Only the first solid is likely to fill the file.
    const mesh = readFacets(
      scanner,
      corners,
      meshes.length === 0 ? bytes.length / 180 : 2,
      context,
    );
    if (mesh) meshes.push({ ...mesh, name: name || stemOf(context.name) });
    if (scanner.skipWhitespace() < 0) {
      if (mesh)
        context.warnings.add(
          'REPAIRED',
          'The STL file has no "endsolid", so it may have been cut short.',
        );
      break;
    }
    readKeyword(scanner);
    name = readName(scanner);
  }
  return meshes;
}

/**
 * Reads the rest of the line as a name. In a file that is all on one line, it stops at the first
 * facet.
 */
function readName(scanner: Scanner): string {
  const words: string[] = [];
  for (;;) {
    const start = scanner.position;
    const word = scanner.word();
    const next = scanner.position;
    if (/^facet$/i.test(word) && /^(normal|outer)$/i.test(scanner.word())) scanner.position = start;
    else scanner.position = next;
    if (!word || scanner.position === start) return words.join(' ');
    words.push(word);
  }
}

/** Reads up to the next `solid` or `endsolid`. `corners` is scratch space for one batch. */
function readFacets(
  scanner: Scanner,
  corners: Float64Array,
  expected: number,
  { progress }: ReadContext,
): Mesh | undefined {
  const welder = new PointWelder(expected * 0.6);
  const indices = new Growable(Uint32Array, expected * 3);
  const starts = new Growable(Uint32Array);
  let cornerCount = 0;
  let facetStart = 0;
  let inFacet = false;
  starts.push(0);
  const weldBatch = (): void => {
    const first = indices.claim(cornerCount - indices.length);
    welder.weld(corners, 3, indices.data.subarray(first, cornerCount));
    progress(scanner.position / scanner.end);
  };

  while (scanner.skipWhitespace() >= 0) {
    const start = scanner.position;
    const keyword = readKeyword(scanner);
    if (keyword === VERTEX) {
      readVertex(scanner, corners, (cornerCount - indices.length) * 3);
      if (++cornerCount % BATCH_CORNERS === 0) weldBatch();
      inFacet = true;
    } else if (keyword === NORMAL) {
      skipNormal(scanner);
    } else if (
      keyword === END_LOOP ||
      keyword === END_FACET ||
      keyword === FACET ||
      keyword === END
    ) {
      const size = cornerCount - facetStart;
      if (size > 0 && size < 3) throw scanner.fault(`a facet has ${size} vertices, not 3`);
      if (size > 0) starts.push((facetStart = cornerCount));
      if (keyword === END) scanner.skipLine();
      inFacet = keyword === FACET;
    } else if (keyword === SOLID || keyword === END_SOLID) {
      scanner.position = start;
      break;
    } else if (keyword !== OUTER && keyword !== LOOP) {
      scanner.position = start;
      if (!/^(#|;|\/\/|colou?r$)/i.test(scanner.word())) {
        scanner.position = start;
        throw scanner.expected('"facet", "vertex" or "endsolid"');
      }
      scanner.skipLine();
    }
  }
  if (inFacet) throw scanner.fault('the solid ends in the middle of a facet');
  if (cornerCount === 0) return undefined;
  weldBatch();
  const polygonStarts = cornerCount === (starts.length - 1) * 3 ? undefined : starts.finish();
  return createMesh({
    positions: welder.positions.finish(),
    indices: indices.finish(),
    polygonStarts,
  });
}

function readVertex(scanner: Scanner, target: Float64Array, at: number): void {
  for (let read = scanner.fields(target, at, 3); read < 3; read++) {
    scanner.skipWhitespace();
    if (scanner.fields(target, at + read, 1) === 0) throw scanner.expected('a coordinate');
  }
}

/**
 * Skips a normal, whose numbers may be NaN or absent. It ends with the line, or at the `o` of
 * `outer`.
 */
function skipNormal(scanner: Scanner): void {
  const { bytes, end } = scanner;
  let at = scanner.position;
  while (at < end && bytes[at] !== 10 && bytes[at] !== 13 && (bytes[at] | 32) !== 111) at++;
  scanner.position = at;
}
