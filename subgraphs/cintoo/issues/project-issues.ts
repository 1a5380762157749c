import type { Gap, IssueListing } from '../../../platform/index/listings.js';
import { inTimeSlices } from '../../../platform/runtime/time-slices.js';
import type { SourceTools } from '../../../platform/vendor/adapter.js';
import {
  filterRecords,
  gapOfFailure,
  gapsOf,
  type Records,
} from '../../../platform/vendor/records.js';
import { isSourceRefused } from '../../../platform/vendor/vendor-errors.js';
import { withComments } from '../annotations/client.js';
import type { CintooApi } from '../api.js';
import { type CintooRef, recordKey } from '../listings.js';
import type { ProjectPath } from '../routes.js';
import type { WorkzoneTree } from '../workzones/tree.js';
import { type Annotation, isPublic, issueListing, mayBePublic } from './listing.js';
import type { People } from './people.js';

export interface IssueSource {
  api: CintooApi;
  people: People;
  index: SourceTools['index'];
}

/**
 * Lists a project's public annotations, in one call beside that for their users' names. It also
 * removes from the index those that are no longer public: a sync keeps what a gap covers and puts
 * off a large deletion, and a note that has turned private cannot wait for either.
 */
export async function issuesOf(
  { api, people, index }: IssueSource,
  project: ProjectPath,
  zones: WorkzoneTree,
): Promise<(IssueListing<CintooRef> | Gap)[]> {
  const place = { of: 'Issue', projectKey: project.projectId } as const;
  // This is read first, so that an issue which is raised meanwhile is not taken for a missing one.
  const indexed = await index.keysIn('Issue', project.projectId);
  try {
    const annotations = filterRecords(
      await api.annotations.list(project, withComments),
      (annotation) => isPublic(annotation) && !zones.isDeleted(annotation.workzoneId),
      mayBePublic,
    );
    const withdrawn = missingFrom(annotations, indexed);
    if (withdrawn.length > 0) await index.remove('Issue', ...withdrawn);

    const names = await people.namesFor(project, annotations.items);
    const found: (IssueListing<CintooRef> | Gap)[] = gapsOf(annotations, place, recordKey);
    if (!names) {
      const reason = `The users of project ${project.projectId} may not be listed, so its issues name nobody.`;
      found.push({ type: 'Gap', ...place, reason });
    }
    for await (const annotation of inTimeSlices(annotations.items)) {
      found.push(issueListing(project, annotation, names), ...commentGapsOf(annotation));
    }
    return found;
  } catch (error) {
    // An account without the right to annotations is not behind, unless the index holds some.
    const isList = indexed.length > 0 || !isSourceRefused(error, 403);
    const gap = gapOfFailure(error, place);
    const reason = `The issues of project ${project.projectId} could not be read. ${gap.reason}`;
    return [{ ...gap, isList, reason }];
  }
}

function missingFrom({ items, skipped }: Records<Annotation>, keys: string[]): string[] {
  const listed = new Set(items.map(({ id }) => id));
  return keys.filter((key) => !listed.has(key) && !skipped.some((it) => it.mayHave('id', key)));
}

function commentGapsOf({ id, comments }: Annotation): Gap[] {
  return (comments?.skipped ?? []).map(({ reason }) => ({
    type: 'Gap',
    of: 'Issue',
    key: id,
    reason: `A comment on ${id} was skipped (${reason}).`,
  }));
}
