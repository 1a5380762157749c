import { boundsOf } from '../../geometry/bounds.js';
import type { ByteWriter } from '../../io/byte-writer.js';
import { copyAs } from '../../io/pool.js';
import { phrasesOf } from '../../io/put-text.js';
import type { Mesh } from '../../scene/mesh.js';
import { UV_NAMES } from './fit-meshes.js';

const COMMA = 44;
const TUPLES = { 2: phrasesOf('(#,#),'), 3: phrasesOf('(#,#,#),') };
const PER_VERTEX = ' (interpolation = "vertex")';

/** Writes the geometry of a fitted mesh, as the properties of a `Mesh` prim. */
export function writeShape(out: ByteWriter, mesh: Mesh): void {
  const { indices, normals, uvSets, colors } = mesh;
  const writeTuples = (name: string, values: Float32Array, size: 2 | 3, metadata = ''): void => {
    out.text(`${name} = [`).rows(TUPLES[size], values);
    closeArray(out, metadata);
  };
  const points = copyAs(Float32Array, mesh.positions);
  const { min, max } = boundsOf(points);

  // Without this, a renderer smooths the mesh as a subdivision surface.
  out.text('uniform token subdivisionScheme = "none"\n');
  writeTuples('float3[] extent', Float32Array.of(...min, ...max), 3);
  writeTuples('point3f[] points', points, 3);
  out.text('int[] faceVertexCounts = [');
  for (let i = 0; i < indices.length; i += 3) out.text('3,');
  closeArray(out);
  out.text('int[] faceVertexIndices = [');
  for (let i = 0; i < indices.length; i++) out.integer(indices[i]).byte(COMMA);
  closeArray(out);

  if (normals) writeTuples('normal3f[] normals', normals.values, 3, PER_VERTEX);
  for (const [set, { values }] of uvSets.entries())
    writeTuples(`texCoord2f[] primvars:${UV_NAMES[set]}`, values, 2, PER_VERTEX);
  if (colors) {
    const rgb = points.map((_, i) => colors.values[i + Math.floor(i / 3)]);
    writeTuples('color3f[] primvars:displayColor', rgb, 3, PER_VERTEX);
  }
}

/** Replaces the comma after the last value. */
function closeArray(out: ByteWriter, metadata = ''): void {
  out.length--;
  out.text(`]${metadata}\n`);
}
