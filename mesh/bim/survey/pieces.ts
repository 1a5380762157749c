// Gathers the pieces of each element from a scene, and measures them.
import type { Bounds } from '../../geometry/bounds.js';
import {
  decompose,
  IDENTITY,
  type Matrix,
  multiply,
  transformPoint,
  type Vector3,
} from '../../geometry/matrix.js';
import type { Mesh } from '../../scene/mesh.js';
import type { Scene } from '../../scene/scene.js';
import { memoize } from '../../scene/walk.js';
import { append } from '../source.js';
import type { Geometry } from './compare-geometry.js';
import { type Form, measureForm, type Piece } from './form.js';
import { relativeTo } from './frames.js';

/** Two layouts are the same if their matrices agree to this many parts of a unit. */
const LAYOUT_PRECISION = 2 ** 27;

export interface Gathered {
  /** These are the pieces of each element's own shape, in world space, by its feature id. */
  piecesOf: Map<number, Piece[]>;
  /** These elements hold a product that is no element, and so is drawn with their feature id. */
  hosts: Set<number>;
}

export function gatherPieces(scene: Scene): Gathered {
  const found: Gathered = { piecesOf: new Map(), hosts: new Set() };
  const pending = scene.roots.map((node) => ({ node, above: IDENTITY, owner: -1, isGuest: true }));
  for (const { node, above, ...inherited } of pending) {
    const matrix = multiply(above, node.matrix);
    const owner = node.featureId ?? inherited.owner;
    // A product's node has metadata, and that of a piece has none.
    const isGuest = node.metadata ? node.featureId === undefined : inherited.isGuest;
    for (const mesh of node.meshes) {
      if (isGuest) found.hosts.add(owner);
      else append(found.piecesOf, owner, { mesh, matrix });
    }
    for (const child of node.children) pending.push({ node: child, above: matrix, owner, isGuest });
  }
  return found;
}

export function boundsOfPieces(pieces: Piece[]): Bounds {
  const min: Vector3 = [Infinity, Infinity, Infinity];
  const max: Vector3 = [-Infinity, -Infinity, -Infinity];
  for (const { mesh, matrix: m } of pieces) {
    const { positions: p } = mesh;
    for (let r = 0; r < 3; r++) {
      for (let i = 0; i < p.length; i += 3) {
        const value = m[r] * p[i] + m[r + 4] * p[i + 1] + m[r + 8] * p[i + 2] + m[r + 12];
        if (value < min[r]) min[r] = value;
        if (value > max[r]) max[r] = value;
      }
    }
  }
  return { min, max };
}

/** Measures each layout of meshes once, however many elements have it. */
export class Forms {
  private readonly known = new Map<string, Form>();
  private meshCount = 0;
  private readonly numberOf = memoize<Mesh, number>(() => this.meshCount++);

  /** `frame` is the element's placement in the world. */
  geometryOf(pieces: Piece[], frame: Matrix): Geometry {
    const origin: Vector3 = [frame[12], frame[13], frame[14]];
    const { rotation } = decompose(frame);
    if (pieces.length === 0) return { rotation, position: origin };

    const local = pieces.map(({ mesh, matrix }) => ({ mesh, matrix: relativeTo(frame, matrix) }));
    const layout = local
      .flatMap(({ mesh, matrix }) => [
        this.numberOf(mesh),
        ...matrix.map((entry) => Math.round(entry * LAYOUT_PRECISION)),
      ])
      .join();
    const form = this.known.get(layout) ?? measureForm(local);
    this.known.set(layout, form);
    return { rotation, position: transformPoint(frame, form.centre), form };
  }
}
