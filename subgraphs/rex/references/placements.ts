import {
  eulerRotation,
  IDENTITY,
  type Matrix,
  multiply,
  scaling,
  translation,
} from '../../../mesh/design.js';
import { unique } from '../../../platform/values/collections.js';
import type { PlacedFile } from '../../../platform/vendor/adapter.js';
import { readable } from '../../../platform/vendor/records.js';
import type { RexApi } from '../api.js';
import type { RexTransformation } from './placing-types.js';
import { anchorsOf, Tree } from './tree.js';

const RADIANS = Math.PI / 180;

/**
 * Places each file below a root relative to that root. REX's space is glTF's, so no axis changes.
 * Absolute transformations are left out: they put a tree on the globe, not in its own space.
 */
export async function placementsIn(
  api: RexApi,
  projectId: string,
  rootId: string,
): Promise<PlacedFile[]> {
  const [tree, files] = await Promise.all([
    Tree.read(api, projectId),
    api.files.inProject(projectId).then((listed) => readable(listed, api.onSkipped)),
  ]);
  api.onSkipped(tree.skipped);
  const anchors = await anchorsOf(api, tree, files);
  const placed = files
    .map((file) => ({ file, line: tree.pathTo(anchors.get(file.id)) }))
    .filter(({ file, line }) => file.hasContent && line[0]?.id === rootId);

  // No list holds transformations, so each reference that leads to a file is read, once.
  const reads = unique(placed.flatMap(({ line }) => line)).map(async (reference) => {
    const isKnown = reference.relativeTransformation !== undefined;
    return [reference.id, isKnown ? reference : await api.references.get(reference.id)] as const;
  });
  const wholes = new Map(await Promise.all(reads));

  return placed.map(({ file, line }) => {
    const steps = line.map(({ id }) => wholes.get(id));
    const transformations = [
      ...steps.map((reference) => reference?.relativeTransformation),
      steps.at(-1)?.fileTransformation,
    ];
    return { fileKey: file.id, matrix: [...transformations.map(matrixOf).reduce(multiply)] };
  });
}

/** REX does not document the order of its angles. This turns about X, then Y, then Z. */
function matrixOf(transformation: RexTransformation | null | undefined): Matrix {
  if (!transformation) return IDENTITY;
  const { position, rotation, scale } = transformation;
  return [
    translation(position.x, position.y, position.z),
    eulerRotation([rotation.x * RADIANS, rotation.y * RADIANS, rotation.z * RADIANS]),
    scaling(scale ?? 1),
  ].reduce(multiply);
}
