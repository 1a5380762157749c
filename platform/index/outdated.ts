// Keeps derived files in step with what they were made from. The outcome is stored on each file, so
// that turning outdated, or being hidden, is a change like any other and reaches the change feed.
import { unique } from '../values/collections.js';
import { type FileItem, projectsOf, versionOf } from './items.js';
import { type Lineage, requirementOf } from './lineage.js';
import { nameKeyOf, type Neighbours } from './neighbours.js';

/** A file that has replaced one in a lineage. */
interface Replacement {
  file: FileItem;
  /** Whether it replaces a companion of the last step. */
  isCompanion?: boolean;
}

/**
 * Returns the files that have replaced any in a lineage. A deleted input has no replacement, and so
 * outdates nothing.
 */
export async function replacementsIn(
  { inputs, lookups }: Lineage,
  index: Neighbours,
): Promise<Replacement[]> {
  const newVersions = inputs.map(async ({ assetId, version, isCompanion }) => {
    const file = await index.get('File', (await index.get('Asset', assetId))?.currentFileId);
    return file && versionOf(file) !== version ? [{ file, isCompanion }] : [];
  });
  const newAnswers = lookups.map(async ({ modelId, projectIds, paths, version, isDirect }) => {
    const model = await index.get('File', modelId);
    const searched = projectIds.filter((id) => model?.projectIds.includes(id));
    const file = model && (await index.find(model, searched, paths))?.file;
    return file && versionOf(file) !== version ? [{ file, isCompanion: isDirect }] : [];
  });
  return (await Promise.all([...newVersions, ...newAnswers])).flat();
}

/** Returns the file with everything that follows from its lineage brought up to date. */
export async function reviewed(file: FileItem, index: Neighbours): Promise<FileItem> {
  const replacements = file.lineage ? await replacementsIn(file.lineage, index) : [];
  const projectIds = unique(replacements.flatMap(({ file }) => file.projectIds)).sort();
  const outdatedIn = replacements.length > 0 ? projectIds : undefined;
  if (!file.held) return { ...file, outdatedIn };

  const provenances = await Promise.all(
    (file.held.provenances ?? []).map(async (known) => {
      const item = await index.get('Asset', known.id);
      return item ? { id: known.id, projectIds: projectsOf(item) } : known;
    }),
  );
  const held = {
    ...file.held,
    ...(provenances.length > 0 && { provenances, requires: requirementOf(provenances) }),
    hasOldCompanions: replacements.some(({ isCompanion }) => isCompanion) || undefined,
  };
  return { ...file, outdatedIn, held };
}

/**
 * Returns the subjects on whose change a file is reviewed: assets by id, and names within a
 * project.
 */
export function subjectsWatchedBy({ lineage, held }: FileItem): string[] {
  return unique([
    ...(lineage?.inputs ?? []).map(({ assetId }) => assetId),
    ...(held?.provenances ?? []).map(({ id }) => id),
    ...(lineage?.lookups ?? []).flatMap(({ projectIds, paths }) =>
      paths.flatMap((path) => nameSubjectsOf(projectIds, nameKeyOf(path))),
    ),
  ]);
}

export function nameSubjectsOf(projectIds: readonly string[], nameKey: string): string[] {
  return projectIds.map((id) => `${id}/${nameKey}`);
}
