import { Ctx, Field, Mutation, ObjectType, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound, UserError } from '../../../platform/errors/errors.js';
import {
  type Context,
  DeletePayload,
  Input,
  Payload,
  Requires,
} from '../../../platform/graph/index.js';
import { lookUp, type Records, recordsIn, requireAll } from '../../../platform/vendor/records.js';
import type { RexAdapter } from '../adapter.js';
import type { RexApi } from '../api.js';
import type { FileRecord } from '../files/types.js';
import { inputId, inputRecord, type Located } from '../hal/ids.js';
import { type Identified, mayBe } from '../hal/wire.js';
import { sessions } from '../session.js';
import type { NewReference, ReferenceFields } from './client.js';
import {
  RexCreateReferenceInput,
  RexDeleteReferenceInput,
  RexUpdateReferenceInput,
  scaled,
} from './inputs.js';
import { checkNameIsFree } from './names.js';
import { Tree } from './tree.js';
import { type ReferenceRecord, RexReference } from './types.js';
import { createReference, deleteIfEmpty, locateReference } from './writes.js';

@ObjectType({ description: 'The REX reference that a mutation made or changed.' })
class RexReferencePayload extends Payload {
  @Field(() => RexReference, { nullable: true, description: 'Null if the mutation was refused.' })
  reference?: RexReference;
}

@Resolver()
export class ReferenceMutations {
  @Mutation(() => RexReferencePayload, {
    nullable: true,
    description: "Adds a reference to a REX project's tree.",
  })
  @Requires('VENDOR_WRITE')
  async rexCreateReference(
    @Input(() => RexCreateReferenceInput) input: RexCreateReferenceInput,
    @Ctx() context: Context,
  ): Promise<RexReferencePayload> {
    const { source, projectId, parentId, childIds, rexFileIds, ...fields } = input;
    const session = sessions.named(context, source);
    const { api, indexer } = session.adapter;
    checkInput(scaled, fields);
    const project = await inputRecord('project', api.projects, projectId, 'projectId');
    const reference = await indexer.change(project.id, async () => {
      const relations = await relationsOf(api, project.id, input);
      await checkNameIsFree(api, project.id, fields.name);
      await checkPlacing(fields, () => api.references.rootOf(project.id));
      const made = await createReference(api, project, { ...fields, ...relations });
      // A project's first reference is the first to show which kind of installation this is.
      await checkPlacing(fields, async () => made).catch(async (error: unknown) => {
        await deleteIfEmpty(api, made.id);
        throw error;
      });
      return made;
    });
    return { reference: session.bind(reference) };
  }

  @Mutation(() => RexReferencePayload, {
    nullable: true,
    description: 'Changes a REX reference. REX documents no way to give it another parent.',
  })
  @Requires('VENDOR_WRITE')
  async rexUpdateReference(
    @Input(() => RexUpdateReferenceInput) input: RexUpdateReferenceInput,
    @Ctx() context: Context,
  ): Promise<RexReferencePayload> {
    const { source, referenceId: given, ...fields } = input;
    const session = sessions.named(context, source);
    const { api, indexer } = session.adapter;
    checkInput(scaled, fields);
    const { id, projectId } = await locateReference(api, given);
    const reference = await indexer.change(projectId, async () => {
      await checkNameIsFree(api, projectId, fields.name, id);
      await checkPlacing(fields, () => api.references.get(id));
      return api.references.update(id, fields);
    });
    return { reference: session.bind(reference) };
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes a REX reference for good.',
  })
  @Requires('VENDOR_WRITE')
  async rexDeleteReference(
    @Input(() => RexDeleteReferenceInput) input: RexDeleteReferenceInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const { adapter } = sessions.named(context, input.source);
    const { api, indexer } = adapter;
    const located = await locateReference(api, input.referenceId);
    await indexer.change(located.projectId, async () => {
      if (input.recursive) await clearBranch(adapter, located);
      if (await deleteIfEmpty(api, located.id)) return indexer.remove('Scene', located.id);
      const message = 'References or files hang from it. Set "recursive" to delete them too.';
      throw new UserError('NOT_EMPTY', message, ['referenceId']);
    });
    return { deletedId: located.id };
  }
}

/** Refuses a transformation that a later installation has no field for, and would silently drop. */
async function checkPlacing(
  fields: ReferenceFields,
  readAny: () => Promise<ReferenceRecord | null>,
): Promise<void> {
  for (const field of ['absoluteTransformation', 'fileTransformation'] as const) {
    const sample = fields[field] && (await readAny());
    if (sample?.localTransformation === undefined || sample[field] !== undefined) continue;
    const message = `References at this REX installation have no "${field}".`;
    throw new UserError('NOT_SUPPORTED', message, [field]);
  }
}

/** REX ignores a link to something that is not there, so each is first found in the project. */
async function relationsOf(
  api: RexApi,
  projectId: string,
  { parentId, childIds, rexFileIds }: RexCreateReferenceInput,
): Promise<Pick<NewReference, 'parent' | 'children' | 'files'>> {
  const isRelated = parentId != null || Boolean(childIds?.length);
  const references = isRelated
    ? await api.references.inProject(projectId)
    : recordsIn<ReferenceRecord>([]);
  const files = rexFileIds?.length
    ? await api.files.inProject(projectId)
    : recordsIn<FileRecord>([]);

  const referenceAt = (id: string, ...field: (string | number)[]) =>
    pick(references, inputId('rex-reference', id, ...field), field);
  const children = childIds?.map((id, index) => referenceAt(id, 'childIds', index));
  if (children?.some(({ isRoot }) => isRoot)) {
    throw new UserError('INVALID_INPUT', 'A root cannot become a child.', ['childIds']);
  }
  return {
    children,
    parent:
      parentId == null ? await api.references.rootOf(projectId) : referenceAt(parentId, 'parentId'),
    files: rexFileIds?.map((id, index) =>
      pick(files, inputId('project-file', id, 'rexFileIds', index), ['rexFileIds', index]),
    ),
  };
}

function pick<T extends Identified>(
  records: Records<T>,
  urn: string,
  field: (string | number)[],
): T {
  const record = lookUp(
    records,
    ({ id }) => id === urn,
    (unread) => mayBe(unread, urn),
  );
  if (!record) throw notFound('item in that REX project', field);
  return record;
}

/** Deletes everything below a reference, from the leaves up, once all of it has been read. */
async function clearBranch({ api, indexer }: RexAdapter, top: Located): Promise<void> {
  const tree = await Tree.read(api, top.projectId);
  // An unreadable reference could be in this branch, so nothing is deleted if there is one.
  requireAll({ items: tree.references, skipped: tree.skipped });
  const branch = await Promise.all(
    tree.branchAt(top.id).map(async (id) => ({
      id,
      files: requireAll(await api.files.attachedTo(id)),
    })),
  );
  for (const { id, files } of branch.reverse()) {
    for (const file of files) {
      await api.files.delete(file.id);
      await indexer.remove('Asset', file.id);
    }
    if (id !== top.id) await api.references.delete(id);
  }
}
