import { pMapIterable } from 'p-map';
import type { Gap, Listing } from '../../../platform/index/listings.js';
import { gapOfFailure, gapsOf } from '../../../platform/vendor/records.js';
import type { RexApi } from '../api.js';
import { idWire } from '../hal/wire.js';
import type { ProjectRecord } from '../projects/types.js';
import { anchorsOf, Tree } from '../references/tree.js';
import { assetListing, pathOf, projectListing, type RexRef, sceneListing } from './listings.js';
import { readOnlyIds } from './rights.js';

type Found = Listing<RexRef> | Gap;

const PROJECTS_AT_ONCE = 4;

/** Lists all that a user owns or has been given a share in. */
export async function* walk(api: RexApi, userId: string): AsyncGenerator<Found> {
  // The oldest come first, so that a project made during the sync shifts no page.
  const projects = await api.projects.filtered(userId).sortedBy('dateCreated', 'name').all();
  yield* gapsOf(projects, { of: 'Project' }, idWire('project'));
  if (!projects.isComplete) {
    const reason = 'The list of projects kept changing while it was read.';
    yield { type: 'Gap', of: 'Project', isList: true, reason };
  }
  const readOnly = await readOnlyIds(api, userId, projects.items);
  const read = ({ id }: { id: string }): Promise<Found[]> =>
    readProject(api, id, async () => readOnly).catch((error: unknown) => [
      gapOfFailure(error, { of: 'Project', key: id }),
    ]);
  for await (const found of pMapIterable(projects.items, read, { concurrency: PROJECTS_AT_ONCE })) {
    yield* found;
  }
}

/**
 * Lists a project, a scene for each root reference and an asset for each file, or nothing if it is
 * gone.
 */
export async function readProject(
  api: RexApi,
  projectId: string,
  findReadOnly: (project: ProjectRecord) => Promise<Set<string>>,
): Promise<Found[]> {
  const project = await api.projects.get(projectId);
  if (!project) return [];
  const [tree, files, readOnly] = await Promise.all([
    Tree.read(api, projectId),
    api.files.inProject(projectId),
    findReadOnly(project),
  ]);
  const [anchors, wholeRoots] = await Promise.all([
    anchorsOf(api, tree, files.items),
    Promise.all(tree.roots.map(({ id }) => api.references.get(id))),
  ]);
  const roots = wholeRoots.filter((root) => root !== null);
  const placed = files.items.map((file) => ({ file, line: tree.pathTo(anchors.get(file.id)) }));
  const filled = new Set(placed.map(({ file, line }) => file.hasContent && line[0]?.id));

  return [
    projectListing(
      project,
      roots.find(({ id }) => id === project.rootId) ?? roots[0],
      readOnly.has(project.id),
    ),
    ...roots.map((root) => sceneListing(project, root, filled.has(root.id))),
    ...placed.map(({ file, line }) => assetListing(projectId, file, pathOf(line))),
    ...gapsOf(files, { of: 'Asset', projectKey: projectId }, idWire('project-file')),
    ...gapsOf(
      { items: [], skipped: tree.skipped },
      { of: 'Scene', projectKey: projectId },
      idWire('rex-reference'),
    ),
  ];
}
