import { z } from 'zod';
import { batchOf, runBatch } from '../account/jobs.js';
import type { FieldOption } from '../account/option-tree.js';
import type { Caller } from '../account/permissions.js';
import type { Api } from '../api.js';
import { badRequest, found, read } from '../errors.js';
import { namedColumns, single, type Dialect } from '../search/criterion.js';
import { search, searchRequest } from '../search/results.js';
import type { DashState } from '../state.js';
import { envelope, permit, type Envelope } from '../wire.js';

const newOption = z.object({
  fieldId: z.string(),
  value: z.string().min(1),
  position: z.int32().min(0),
  parentId: z.string().nullish(),
});
const newOptions = z.object({ items: batchOf(newOption.extend({ batchItemId: z.string() })) });

export function fieldOptionRoutes(api: Api, state: DashState): void {
  const { options } = state;
  const dialect: Dialect<FieldOption> = {
    comparisons: ['FIELD_EQUALS', 'FIELD_MATCHES', 'FIELD_IS_EMPTY', 'FIELD_IN'],
    column: namedColumns<FieldOption>({
      ID: single((option) => option.id),
      FIELD_ID: single((option) => option.fieldId),
      PARENT_ID: single((option) => option.parentId),
      VALUE: single((option) => option.value),
      POSITION: single((option) => options.position(option), 'number'),
    }),
  };

  const visible = (caller: Caller, option: FieldOption): boolean =>
    option.fieldId !== state.folderField.id || caller.seesFolder(option.id);

  function wire(caller: Caller, option: FieldOption, parent: object | null): Envelope {
    const { id, fieldId, value } = option;
    const numberOfChildren = options.children(fieldId, id).length;
    const position = options.position(option);
    return envelope(
      { id, fieldId, value, position, leaf: numberOfChildren === 0, numberOfChildren, parent },
      permit('FIELD_OPTION', id, caller.contributes ? ['UPDATE_METADATA_WITH_FIELD_OPTION'] : []),
    );
  }

  function withAncestors(caller: Caller, option: FieldOption): Envelope {
    const parent = option.parentId === null ? undefined : options.get(option.parentId);
    if (!parent) return wire(caller, option, null);
    const above = withAncestors(caller, parent);
    return wire(caller, option, state.variantShapes ? above : above.result);
  }

  api.admin('POST', '/field-options', ({ caller, body }) =>
    withAncestors(caller, create(state, read(newOption, body))),
  );

  api.admin('POST', '/field-option-batches', async ({ caller, body }) => {
    const { items } = read(newOptions, body);
    const batch = await runBatch(items, (item) => wire(caller, create(state, item), {}));
    return { ...batch, failures: batch.failures ?? {} };
  });

  api.user('GET', '/field-options/:id', ({ caller, id }) => {
    const option = options.get(id);
    return withAncestors(
      caller,
      found(option && visible(caller, option) ? option : null, 'Option'),
    );
  });

  api.admin('DELETE', '/field-options/:id', ({ id }) =>
    options.remove(found(options.get(id), 'Option')),
  );

  // Search results never include an option's parent.
  api.user('POST', '/field-option-searches', ({ caller, body }) =>
    search(
      options.all().filter((option) => visible(caller, option)),
      read(searchRequest, body),
      dialect,
      (option) => wire(caller, option, null),
    ),
  );
}

function create(state: DashState, request: z.infer<typeof newOption>): FieldOption {
  const { fieldId, value, position } = request;
  const parentId = request.parentId ?? null;
  const field = found(state.fields.get(fieldId), 'Field');
  if (!field.hasFixedOptions) throw badRequest('Field does not have fixed options');
  if (parentId !== null) {
    if (!field.hierarchical) throw badRequest('Field is not hierarchical');
    if (state.options.get(parentId)?.fieldId !== fieldId) throw badRequest('Parent not found');
  }
  if (state.options.child(fieldId, parentId, value)) {
    throw badRequest('Option already exists at this level');
  }
  return state.options.add({ id: state.newId(), fieldId, value, parentId }, position);
}
