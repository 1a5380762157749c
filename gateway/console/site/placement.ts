// Converts between a model's own coordinates and its project's, in which issues are pinned.
import {
  FirstSceneDocument,
  SceneParentDocument,
  ScenePlacementsDocument,
} from '../generated/operations.js';
import type { Point } from '../preview/paint.js';
import type { Ask } from '../graph/use-answer.js';

export interface Placement {
  projectId: string;
  sceneId: string;
  /** Has sixteen numbers, column-major, that take the model into the scene. */
  matrix: number[];
}

/** Finds where a file stands in a project's outermost scene, which holds the files of all the rest. */
export async function placementIn(
  ask: Ask,
  projectId: string,
  fileId: string,
): Promise<Placement | undefined> {
  let outer = (await ask(FirstSceneDocument, { projectId })).project?.scenes.nodes.at(0);
  let sceneId: string | undefined;
  while (outer) {
    sceneId = outer.id;
    outer = (await ask(SceneParentDocument, { id: sceneId })).scene?.parent ?? undefined;
  }
  if (!sceneId) return undefined;
  const { scene } = await ask(ScenePlacementsDocument, { id: sceneId });
  const matrix = scene?.placements?.find(({ file }) => file.id === fileId)?.matrix;
  return matrix && { projectId, sceneId, matrix };
}

function transform(matrix: DOMMatrix, point: Point): Point {
  const { x, y, z } = matrix.transformPoint(new DOMPoint(...point));
  return [x, y, z];
}

export function toScene({ matrix }: Placement, point: Point): Point {
  return transform(new DOMMatrix(matrix), point);
}

export function toModel({ matrix }: Placement, position: Point): Point {
  return transform(new DOMMatrix(matrix).inverse(), position);
}
