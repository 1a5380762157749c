import { multiply } from '../../../mesh/design.js';
import { unique } from '../../../platform/values/collections.js';
import type { PlacedFile } from '../../../platform/vendor/adapter.js';
import { readable } from '../../../platform/vendor/records.js';
import type { RexApi } from '../api.js';
import { matrixOf, poseOf } from './poses.js';
import { anchorsOf, Tree } from './tree.js';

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
    const { id, isWhole } = reference;
    return [id, isWhole ? reference : await api.references.get(id)] as const;
  });
  const wholes = new Map(await Promise.all(reads));

  return Promise.all(
    placed.map(async ({ file, line }) => {
      const steps = line.map(({ id }) => wholes.get(id));
      const anchor = steps.at(-1);
      // Only a later installation places files themselves, and its lists need not say where.
      const isUnread =
        anchor?.localTransformation !== undefined && file.dataTransformation === undefined;
      const whole = isUnread ? await api.files.get(file.id) : file;
      const poses = [
        ...steps.map((step) => step?.localTransformation ?? poseOf(step?.relativeTransformation)),
        whole?.dataTransformation ?? poseOf(anchor?.fileTransformation),
      ];
      return { fileKey: file.id, matrix: [...poses.map(matrixOf).reduce(multiply)] };
    }),
  );
}
