import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound, UserError } from '../../../platform/errors/errors.js';
import type { IssueItem } from '../../../platform/index/items.js';
import type {
  Author,
  IssueChanges,
  NewIssue,
  SourceTools,
} from '../../../platform/vendor/adapter.js';
import { type Attempt, makeOnce } from '../../../platform/vendor/make-once.js';
import { lookUp, type Records, recordsIn } from '../../../platform/vendor/records.js';
import { unlessMissing } from '../../../platform/vendor/vendor-errors.js';
import {
  type AnnotationChanges,
  type WholeAnnotation,
  withComments,
} from '../annotations/client.js';
import { priority } from '../annotations/inputs.js';
import type { CintooApi } from '../api.js';
import { pointOf } from '../files/placement.js';
import type { CintooRef } from '../listings.js';
import { updateLockOf } from '../nested-session.js';
import { WorkzoneTree } from '../workzones/tree.js';
import { htmlOf } from './html.js';
import type { IssueIndexer } from './issue-indexer.js';
import { type Annotation, isPublic, kindsByStatus, plainTextOf, signedOf } from './listing.js';
import { People } from './people.js';
import { type Deed, writeSigned } from './signatures.js';

/** The catalog has checked the rest, which is the same at any vendor. */
const cintooRules = z.object({ priority });

/** Makes the unified mutations' writes to annotations, and puts each result in the index. */
export class IssueWriter {
  /** `api` must neither cache nor end with a request's signal. */
  constructor(
    private readonly api: CintooApi,
    private readonly tools: SourceTools,
    private readonly indexer: IssueIndexer,
  ) {}

  async create(issue: NewIssue<CintooRef>, author: Author, attempt?: Attempt): Promise<string> {
    checkInput(cintooRules, issue);
    const { annotations, workzones } = this.api;
    const { project } = issue.project.ref;
    const zoneId =
      issue.scene?.key ?? new WorkzoneTree(await workzones.list(project)).requireRoot().id;
    const fields = {
      kind: kindsByStatus.OPEN,
      title: issue.title,
      description: signed(issue.description ?? '', 'Raised', author, attempt),
      position: pointOf(issue.position),
      priority: issue.priority,
      dueDate: issue.dueDate,
      labels: issue.labels,
      modelElementGuids: issue.elementGlobalIds,
    };
    const annotation = await makeOnce(this.tools, attempt, {
      make: () => annotations.create(project, zoneId, fields),
      find: async (reference) => bearing(reference, await annotations.list(project, withComments)),
    });
    // One that an earlier attempt made may since have been discussed, deleted or made private.
    await this.indexer.put(project, annotation);
    return annotation.id;
  }

  async update(issue: IssueItem<CintooRef>, wanted: IssueChanges, author: Author): Promise<void> {
    checkInput(cintooRules, wanted);
    const { project } = issue.ref;
    await this.withAnnotation(issue, async (current, people) => {
      const changes = changesTo(current, wanted, author);
      const saved = changes && (await this.api.annotations.replace(project, current, changes));
      await this.indexer.put(project, { ...current, ...saved, comments: current.comments }, people);
    }).catch(withoutVendorAdvice);
  }

  comment(
    issue: IssueItem<CintooRef>,
    text: string,
    author: Author,
    attempt?: Attempt,
  ): Promise<void> {
    const { annotations } = this.api;
    const { project } = issue.ref;
    const description = signed(text, 'Written', author, attempt);
    return this.withAnnotation(issue, async (current, people) => {
      let latest = current;
      const comment = await makeOnce(this.tools, attempt, {
        make: async () => {
          await this.requirePublic(issue, latest);
          return annotations.addComment(project, issue.key, { description });
        },
        find: async (reference) => {
          latest = await annotations.getWhole(project, issue.key, withComments);
          return bearing(reference, latest.comments ?? recordsIn([]));
        },
      });
      const others = latest.comments?.items.filter(({ id }) => id !== comment.id) ?? [];
      const comments = recordsIn([...others, comment]);
      await this.indexer.put(project, { ...latest, comments }, people);
    });
  }

  /** Runs `write` on Cintoo's present record, while no other change through the gateway can. */
  private withAnnotation(
    issue: IssueItem<CintooRef>,
    write: (current: WholeAnnotation, people: People) => Promise<void>,
  ): Promise<void> {
    return this.tools.locks.hold(updateLockOf(this.tools.name, issue.key), async () => {
      const read = this.api.annotations.getWhole(issue.ref.project, issue.key, withComments);
      const current = await this.requirePublic(issue, await unlessMissing(read));
      const people = new People(this.api);
      // The names are read first, so that a write which has succeeded cannot then fail over them.
      await people.namesFor(issue.ref.project, [current]);
      await write(current, people);
    });
  }

  /** The gateway's user can read their own private notes, and the index may not know of one yet. */
  private async requirePublic(
    { key }: IssueItem,
    annotation: WholeAnnotation | null,
  ): Promise<WholeAnnotation> {
    if (annotation && isPublic(annotation)) return annotation;
    await this.tools.index.remove('Issue', key);
    throw notFound('issue', ['id']);
  }
}

function signed(text: string, deed: Deed, author: Author, attempt?: Attempt): string {
  const signature = { deed, author, reference: attempt?.reference };
  return writeSigned({ html: htmlOf(text), signatures: [signature] });
}

/** Finds the record that an attempt made. A reference is random, and no partner is shown one. */
function bearing<T extends { description?: string | null }>(
  reference: string,
  records: Records<T>,
): T | undefined {
  return lookUp(
    records,
    ({ description }) => description?.includes(reference) ?? false,
    ({ raw }) => JSON.stringify(raw).includes(reference),
  );
}

/** Returns the signed changes, or undefined if the annotation is already as it is wanted. */
function changesTo(
  current: Annotation,
  { status, description: text, ...fields }: IssueChanges,
  author: Author,
): AnnotationChanges | undefined {
  const kind = status ? kindsByStatus[status] : current.kind;
  // Text that is sent back as it was read keeps its formatting.
  const isRewritten = text !== undefined && (text ?? '') !== plainTextOf(current);
  const isEdited = (Object.keys(fields) as (keyof typeof fields)[]).some(
    (name) => !isDeepStrictEqual(fields[name], current[name] ?? null),
  );
  const deeds: Deed[] = isRewritten || isEdited ? ['Edited'] : [];
  if (kind !== current.kind) deeds.push(deedOf(current.kind, kind));
  if (deeds.length === 0) return undefined;

  const { html, signatures } = signedOf(current);
  const description = writeSigned({
    html: isRewritten ? htmlOf(text ?? '') : html,
    signatures: [...signatures, ...deeds.map((deed) => ({ deed, author }))],
  });
  return { ...fields, kind, description };
}

function deedOf(from: string, to: string): Deed {
  if (to === kindsByStatus.RESOLVED) return 'Resolved';
  return from === kindsByStatus.RESOLVED && to === kindsByStatus.OPEN ? 'Reopened' : 'Edited';
}

/** The client's advice names a field that only Cintoo's own mutation has. */
function withoutVendorAdvice(error: unknown): never {
  if (!(error instanceof UserError) || error.code !== 'WOULD_LOSE_ATTACHMENT') throw error;
  const message = 'Cintoo would drop one of its attachments, so it must be changed in Cintoo.';
  throw new UserError(error.code, message, ['id']);
}
