// Merges a building into a few draw calls, in which each vertex or instance has its element's id.
import { FLOAT32_REACH } from '../geometry/bounds.js';
import {
  determinant,
  IDENTITY,
  isSheared,
  multiply,
  scaling,
  transformPoint,
  type Vector3,
} from '../geometry/matrix.js';
import { transformPoints } from '../geometry/transform.js';
import { createMaterial } from '../scene/material.js';
import { createMesh, FEATURE_IDS, type Mesh } from '../scene/mesh.js';
import { createNode, type Scene, type SceneNode } from '../scene/scene.js';
import { groupBy, listPieces, type Piece, tabulateFeatures } from './pieces.js';

const MAX_DRAWS = 8;
/** Three regions and the remainder, each opaque and transparent, take all the draws. */
const MAX_REGIONS = MAX_DRAWS / 2 - 1;

/** Once compressed, a merged vertex with its triangles, and an instance, take about these bytes. */
const VERTEX_BYTES = 7;
const INSTANCE_BYTES = 20;
/** A draw is worth adding if it saves this many bytes, and this share of the merged size. */
const LEAST_SAVING = 32_768;
const LEAST_SHARE = 0.04;

// Exporters wind open shells either way, and BIM viewers show both sides.
const OPAQUE = createMaterial({ name: 'opaque', doubleSided: true });
const TRANSPARENT = createMaterial({ name: 'transparent', doubleSided: true, alphaMode: 'blend' });
const MIRROR = scaling(-1, 1, 1);

/** Returns the building, less `offset`, with a root for each draw call. */
export function mergeElements(scene: Scene, offset: Vector3): Scene {
  const features = tabulateFeatures(scene);
  const pieces = listPieces(scene, offset, features.globalIds.length);
  const batches = splitIntoRegions(pieces).flatMap((region) => groupBy(region, isTransparent));
  const repeats = chooseRepeats(pieces, MAX_DRAWS - batches.length);
  const instanced = new Set(repeats.flat());
  const merged = batches
    .map((batch) => batch.filter((piece) => !instanced.has(piece)))
    .filter((batch) => batch.length > 0)
    .map((batch) => merge(batch))
    .map((mesh) => createNode({ name: mesh.name, meshes: [mesh] }));
  return { ...scene, roots: [...merged, ...repeats.map(toInstances)], features };
}

/**
 * Pieces too far away for 32-bit floats are merged apart from the rest, so that the writer can give
 * them an origin of their own.
 */
function splitIntoRegions(pieces: Piece[]): Piece[][] {
  const regions = groupBy(pieces, regionOf).sort((a, b) => b.length - a.length);
  return [...regions.slice(0, MAX_REGIONS), regions.slice(MAX_REGIONS).flat()];
}

function regionOf({ shape, matrix }: Piece): string {
  const [x, y, z] = shape.mesh.positions;
  return transformPoint(matrix, [x, y, z])
    .map((part) => Math.round(part / (2 * FLOAT32_REACH)))
    .join();
}

/** Picks the sets of like pieces that instancing saves the most on. */
function chooseRepeats(pieces: Piece[], most: number): Piece[][] {
  const bytesOf = ({ shape }: Piece): number => (shape.mesh.positions.length / 3) * VERTEX_BYTES;
  const total = pieces.reduce((sum, piece) => sum + bytesOf(piece), 0);
  const savingOf = (like: Piece[]): number =>
    (like.length - 1) * bytesOf(like[0]) - like.length * INSTANCE_BYTES;
  const isWorthwhile = (like: Piece[]): boolean =>
    savingOf(like) >= Math.max(LEAST_SAVING, total * LEAST_SHARE);
  return groupBy(pieces, ({ shape }) => shape)
    .filter(isWorthwhile)
    .flatMap((like) => groupBy(like.filter(canBeInstance), isMirrored))
    .filter(isWorthwhile)
    .sort((a, b) => savingOf(b) - savingOf(a))
    .slice(0, most);
}

/** An instance has no shear, and both its place and its shape must suit 32-bit floats. */
function canBeInstance({ shape, matrix }: Piece): boolean {
  const place = [...matrix.slice(12, 15), ...shape.mesh.positions.subarray(0, 3)];
  return !isSheared(matrix) && place.every((part) => Math.abs(part) < FLOAT32_REACH / 8);
}

/** three.js cannot mirror one instance, so mirrored pieces are instances of a mirrored shape. */
function toInstances(like: Piece[]): SceneNode {
  const flip = isMirrored(like[0]) ? MIRROR : IDENTITY;
  const meshes = [{ ...merge([{ ...like[0], matrix: flip }]), attributes: undefined }];
  const children = like.map(({ matrix, featureId }) =>
    createNode({ meshes, featureId, matrix: multiply(matrix, flip) }),
  );
  return createNode({ name: 'instances', instanced: true, children });
}

/** Joins pieces that are all opaque or all transparent. No two of them share a vertex. */
function merge(pieces: Piece[]): Mesh {
  const count = pieces.reduce((sum, { shape }) => sum + shape.mesh.positions.length / 3, 0);
  const corners = pieces.reduce((sum, { shape }) => sum + shape.mesh.indices.length, 0);
  const positions = new Float64Array(count * 3);
  const colors = new Float32Array(count * 4);
  const ids = new Float32Array(count);
  const indices = new Uint32Array(corners);

  let [first, corner] = [0, 0];
  for (const piece of pieces) {
    const { mesh, material } = piece.shape;
    const end = first + mesh.positions.length / 3;
    positions.set(transformPoints(mesh.positions, piece.matrix), first * 3);
    ids.fill(piece.featureId, first, end);
    const color = [...material.baseColor, material.opacity];
    for (let i = first * 4; i < end * 4; i++) colors[i] = color[i & 3];
    // A mirror turns triangles inside out, unless their corners are read backwards.
    const source = isMirrored(piece) ? mesh.indices.toReversed() : mesh.indices;
    for (let i = 0; i < source.length; i++) indices[corner++] = first + source[i];
    first = end;
  }
  const material = isTransparent(pieces[0]) ? TRANSPARENT : OPAQUE;
  return createMesh({
    name: material.name,
    positions,
    indices,
    colors: { mapping: 'controlPoint', size: 4, values: colors },
    attributes: { [FEATURE_IDS]: { mapping: 'controlPoint', size: 1, values: ids } },
    materials: [material],
  });
}

function isTransparent({ shape }: Piece): boolean {
  return shape.material.opacity < 1;
}

function isMirrored({ matrix }: Piece): boolean {
  return determinant(matrix) < 0;
}
