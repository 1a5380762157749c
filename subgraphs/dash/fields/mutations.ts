import { Ctx, Mutation, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound } from '../../../platform/errors/errors.js';
import { type Context, DeletePayload, Input, Requires } from '../../../platform/graph/index.js';
import { displayName } from '../../../platform/values/schemas.js';
import { omittable, unclearable } from '../../../platform/vendor/input-rules.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { projectListing } from '../assets/listing.js';
import { idsMatching, scrollAll } from '../assets/scroll.js';
import { putAssets, reindex } from '../assets/sync.js';
import type { Path } from '../inputs.js';
import {
  type Criterion,
  customField,
  equals,
  inAnyState,
  isEmpty,
  not,
} from '../search/criteria.js';
import { fieldNamed } from '../search/translate.js';
import type { DashSession } from '../session.js';
import { sessions } from '../vendor.js';
import {
  DashCreateFieldOptionInput,
  DashCreateFieldOptionsInput,
  DashDeleteFieldOptionInput,
  DashFieldOptionPayload,
  DashFieldOptionsPayload,
  DashFieldPayload,
  DashOptionSortField,
  DashUpdateFieldInput,
} from './inputs.js';
import type { NewOption } from './options-client.js';
import type { DashFieldOption } from './types.js';

const fieldChanges = z.object({
  name: unclearable(displayName),
  isRecommended: unclearable(z.boolean()),
  isBrowsable: unclearable(z.boolean()),
  defaultSortField: z.enum(DashOptionSortField).nullish(),
});

const optionRules = z.object({
  field: omittable(z.string()),
  value: displayName,
  parentId: omittable(z.string()),
  position: omittable(z.int().min(0, 'Expected at least 0')),
});
const batchRules = z.object({ options: z.array(optionRules).min(1, 'Expected at least one') });

@Resolver()
export class FieldMutations {
  @Mutation(() => DashFieldPayload, {
    nullable: true,
    description:
      'Changes a Dash metadata field. A new name is in the unified lists before this answers.',
  })
  @Requires('VENDOR_WRITE')
  async dashUpdateField(
    @Input(() => DashUpdateFieldInput) input: DashUpdateFieldInput,
    @Ctx() context: Context,
  ): Promise<DashFieldPayload> {
    const session = sessions.named(context, input.source);
    const changes = checkInput(fieldChanges, input);
    const field = await session.fields.update(input.fieldId, changes);
    if (changes.name)
      await reindexMatches(
        session.adapter.session(),
        inAnyState(not(isEmpty(customField(field.fieldId)))),
      );
    return { field: session.bind(field) };
  }

  @Mutation(() => DashFieldOptionPayload, {
    nullable: true,
    description:
      'Adds an option to a Dash field, or makes a folder. A top-level folder is a new project.',
  })
  @Requires('VENDOR_WRITE')
  async dashCreateFieldOption(
    @Input(() => DashCreateFieldOptionInput) input: DashCreateFieldOptionInput,
    @Ctx() context: Context,
  ): Promise<DashFieldOptionPayload> {
    const session = sessions.named(context, input.source);
    const [request] = await withPositions(session, [checkInput(optionRules, input)], () => [
      'field',
    ]);
    const option = await session.options.create(request);
    await indexProjects(session, request.parentId === null ? [option] : []);
    return { option: session.bind(option) };
  }

  @Mutation(() => DashFieldOptionsPayload, {
    nullable: true,
    description:
      'Adds several options or folders in one call. Each that Dash refuses is a `userError`.',
  })
  @Requires('VENDOR_WRITE')
  async dashCreateFieldOptions(
    @Input(() => DashCreateFieldOptionsInput) input: DashCreateFieldOptionsInput,
    @Ctx() context: Context,
  ): Promise<DashFieldOptionsPayload> {
    const session = sessions.named(context, input.source);
    const requests = await withPositions(
      session,
      checkInput(batchRules, input).options,
      (index) => ['options', index, 'field'],
    );
    const outcomes = await session.options.createBatch(requests);
    const options = outcomes.filter((outcome) => typeof outcome !== 'string');
    await indexProjects(
      session,
      options.filter((option) => requests[outcomes.indexOf(option)].parentId === null),
    );

    const userErrors = outcomes.flatMap((code, index) =>
      typeof code === 'string'
        ? {
            code,
            message: `Dash refused "${requests[index].value}" (${code}).`,
            field: ['options', String(index)],
          }
        : [],
    );
    return { options: options.map((option) => session.bind(option)), userErrors };
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes a Dash option or folder and all below it. Their assets stay, without it.',
  })
  @Requires('VENDOR_WRITE')
  async dashDeleteFieldOption(
    @Input(() => DashDeleteFieldOptionInput) input: DashDeleteFieldOptionInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const { adapter } = sessions.named(context, input.source);
    const session = adapter.session();
    const option = await session.options.find(input.optionId);
    if (!option) throw notFound('option', ['optionId']);
    const { fieldId, optionId } = option;
    const assetIds = await idsMatching(
      session,
      inAnyState(equals(customField(fieldId), optionId, true)),
    );
    await session.options.delete(optionId);
    // The assets are reindexed first, since removing a project also removes those that were only in
    // it.
    await reindex(session, assetIds);
    await session.index.remove('Project', optionId);
    return { deletedId: optionId };
  }
}

/** Dash needs a position, so an option without one is put after its siblings. */
async function withPositions(
  session: DashSession,
  options: z.infer<typeof optionRules>[],
  pathOf: (index: number) => Path,
): Promise<NewOption[]> {
  const counts = new Map<string, number>();
  const requests: NewOption[] = [];
  for (const [index, { field, value, parentId = null, position }] of options.entries()) {
    const fieldId =
      field === undefined
        ? await session.fields.folderFieldId()
        : (await fieldNamed(session, field, pathOf(index))).fieldId;
    const level = JSON.stringify([fieldId, parentId]);
    const count =
      counts.get(level) ?? (await session.adapter.session().options.count({ fieldId, parentId }));
    counts.set(level, count + 1);
    requests.push({ fieldId, value, parentId, position: position ?? count });
  }
  return requests;
}

async function indexProjects(
  { fields, index }: DashSession,
  topLevel: Unbound<DashFieldOption>[],
): Promise<void> {
  const folderFieldId = await fields.folderFieldId();
  const folders = topLevel.filter(({ fieldId }) => fieldId === folderFieldId);
  if (folders.length > 0) await index.put(...folders.map(projectListing));
}

async function reindexMatches(session: DashSession, criterion: Criterion): Promise<void> {
  for await (const { items } of scrollAll(session, criterion)) await putAssets(session, items);
}
