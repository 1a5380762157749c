import { z } from 'zod';
import { seededUuid } from '../../kit/index.js';
import type { Field } from '../account/records.js';
import type { Api } from '../api.js';
import { badRequest, found, read } from '../errors.js';
import type { DashState } from '../state.js';
import { envelope, patch } from '../wire.js';

const optionSortField = z.enum(['FIELD_ID', 'PARENT_ID', 'VALUE', 'ID', 'POSITION']);
const fieldPatch = z.object({
  name: z.string().min(1).nullish(),
  recommended: z.boolean().nullish(),
  browsable: z.boolean().nullish(),
  defaultSortField: z.object({ value: optionSortField.nullable() }).nullish(),
});

export function fieldRoutes(api: Api, state: DashState): void {
  const { accountId, fields } = state;
  const wire = (field: Field): object => ({
    ...field,
    accountId,
    editControl: state.variantShapes ? { id: field.editControl } : field.editControl,
  });

  api.user('GET', '/fields', () => [...fields.values()].map((field) => envelope(wire(field))));

  api.user('GET', '/fields/:id', ({ id }) => envelope(wire(found(fields.get(id), 'Field'))));

  api.admin('PATCH', '/fields/:id', ({ id, body }) => {
    const field = found(fields.get(id), 'Field');
    const { defaultSortField, ...changes } = read(fieldPatch, body);
    if ([...fields.values()].some((other) => other !== field && other.name === changes.name)) {
      throw badRequest(`A field named ${changes.name} already exists`);
    }
    if (defaultSortField) field.defaultSortField = defaultSortField.value;
    return envelope(wire(patch(field, changes)));
  });

  api.user('GET', '/folder-settings', () => envelope({ accountId, fieldId: state.folderField.id }));

  api.user('GET', '/field-views', () => [
    envelope({
      id: seededUuid('field view'),
      accountId,
      type: 'INTERNAL_DETAILED',
      fields: [...fields.values()].map(wire),
    }),
  ]);

  api.user('GET', '/search-filter-view', () => {
    const browsable = [...fields.values()].filter((field) => field.browsable);
    const searchFilters = [
      ...browsable.map(({ id }) => ({ type: 'FIELD', fieldId: id, allowEmpty: true })),
      ...fixedFilters.map((filter) => ({ ...filter, allowEmpty: false })),
    ].map((filter) => ({ id: seededUuid(JSON.stringify(filter)), accountId, ...filter }));
    const view = { accountId, searchFilters };
    return state.variantShapes ? envelope(view) : view;
  });
}

const fixedFilters = [
  {
    type: 'HARD_CODED_FIXED_OPTION',
    searchField: 'FILE_TYPE',
    name: 'File Type',
    // These are only labels: a search takes the values in capitals.
    options: ['Image', 'Video', 'Audio', 'Document', 'Other'],
  },
  {
    type: 'HARD_CODED_FREE_OPTION',
    searchField: 'DATE_LIVE',
    name: 'Date Added',
    dataType: 'DATE_TIME',
  },
  { type: 'HARD_CODED_USER', searchField: 'STAGED_BY', name: 'Added by' },
];
