import { z } from 'zod';
import type { Field } from '../account/records.js';
import type { Api } from '../api.js';
import { badRequest, forbidUnless, read } from '../errors.js';
import { selectAssets, selector } from '../search/asset-search.js';
import { parseTime } from '../search/pattern.js';
import { itemsAt } from '../search/results.js';
import type { DashState } from '../state.js';

const target = z.object({ operation: z.enum(['ADD', 'REMOVE', 'REPLACE']), fieldId: z.string() });
const update = z.discriminatedUnion('type', [
  target.extend({ type: z.literal('BY_VALUES'), values: z.array(z.string()) }),
  target.extend({ type: z.literal('BY_IDS'), ids: z.array(z.string()) }),
]);
const editRequest = z.object({ selector, metadataFieldValueUpdates: z.array(update) });

interface Edit {
  field: Field;
  operation: z.infer<typeof target>['operation'];
  /** The values are as stored, so they are option ids where the field has options. */
  values: string[];
}

export function metadataEditRoutes(api: Api, state: DashState): void {
  api.user('POST', '/asset-metadata-edit-batch-jobs', ({ caller, body }) => {
    forbidUnless(caller.contributes);
    const request = read(editRequest, body);
    const edits = request.metadataFieldValueUpdates.map((given) => resolve(state, given));
    const positions = selectAssets(state, caller, request.selector, 'EDIT_ASSET');
    return state.jobs.start('metadataEdit', caller.id, positions.length, () => {
      for (const asset of itemsAt(state.assets, positions)) {
        const edited = state.assets.edit(asset.id);
        for (const edit of edits) {
          state.setValues(asset.id, edit.field, apply(edit, state.valuesOf(edited, edit.field)));
        }
      }
    });
  });

  api.user('GET', '/asset-metadata-edit-batch-jobs/:id', ({ caller, id }) =>
    state.jobs.poll('metadataEdit', id, caller.id),
  );
}

function resolve(state: DashState, given: z.infer<typeof update>): Edit {
  const { operation, fieldId } = given;
  const field = state.fields.get(fieldId);
  if (!field) throw badRequest(`No field has the id ${fieldId}`);
  const texts = given.type === 'BY_IDS' ? given.ids : given.values;
  if (!field.multiValue && operation !== 'REMOVE' && texts.length > 1) {
    throw badRequest(`${field.name} holds one value, not ${texts.length}`);
  }

  const options = state.options.all().filter((option) => option.fieldId === fieldId);
  const values = texts.flatMap((text) => {
    if (field.dataType !== 'STRING' && Number.isNaN(parseTime(text))) {
      throw badRequest(`${text} is not a date`);
    }
    if (!field.hasFixedOptions) return text;
    const named = options.filter(
      ({ id, value }) => (given.type === 'BY_IDS' ? id : value) === text,
    );
    if (named.length === 0) throw badRequest(`${field.name} has no option ${text}`);
    // Folders in different places can share a name; by value, only the first is ever added.
    return operation === 'REMOVE' ? named.map(({ id }) => id) : named[0].id;
  });
  return { field, operation, values };
}

function apply({ field, operation, values }: Edit, current: readonly string[]): string[] {
  if (operation === 'REMOVE') return current.filter((value) => !values.includes(value));
  const kept = operation === 'ADD' && (field.multiValue || values.length === 0) ? current : [];
  return [...new Set([...kept, ...values])];
}
