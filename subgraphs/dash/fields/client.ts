import { z } from 'zod';
import type { InputFields } from '../../../platform/graph/index.js';
import { type Records, recordsOf, requireAll } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { clearable, DashClient, enveloped } from '../api.js';
import { renaming } from '../record.js';
import type { DashUpdateFieldInput } from './inputs.js';
import type { DashField, DashFieldView, DashSearchFilter } from './types.js';

const fieldWire = z
  .object({
    id: z.string(),
    name: z.string(),
    dataType: z.string(),
    multiValue: z.boolean(),
    hasFixedOptions: z.boolean(),
    hierarchical: z.boolean(),
    editControl: z
      .union([z.string(), z.object({ id: z.string() }).transform(({ id }) => id)])
      .nullish(),
    indestructible: z.boolean(),
    recommended: z.boolean(),
    browsable: z.boolean(),
    defaultSortField: z.string().nullish(),
  })
  .transform(
    renaming({
      id: 'fieldId',
      multiValue: 'isMultiValue',
      hierarchical: 'isHierarchical',
      indestructible: 'isIndestructible',
      recommended: 'isRecommended',
      browsable: 'isBrowsable',
    }),
  );

const viewWire = z
  .object({ id: z.string(), type: z.string(), fields: z.array(z.object({ id: z.string() })) })
  .transform(({ id, type, fields }) => ({
    fieldViewId: id,
    type,
    fieldIds: fields.map((field) => field.id),
  }));

const filterWire = z
  .object({
    id: z.string(),
    type: z.string(),
    allowEmpty: z.boolean(),
    fieldId: z.string().nullish(),
    name: z.string().nullish(),
    searchField: z.string().nullish(),
    options: z.array(z.string()).nullish(),
    dataType: z.string().nullish(),
  })
  .transform(renaming({ id: 'filterId', allowEmpty: 'allowsEmpty' }));

export class FieldsClient extends DashClient {
  // Every asset's metadata needs these two, so each is read once in a session.
  private all?: Promise<Records<Unbound<DashField>>>;
  private folderSettings?: Promise<{ fieldId: string }>;

  /**
   * Throws if a field is unreadable, since a missing field would change the names and metadata in
   * the index.
   */
  async list(): Promise<Unbound<DashField>[]> {
    return requireAll(await this.records());
  }

  records(): Promise<Records<Unbound<DashField>>> {
    return (this.all ??= this.http.get('/fields', recordsOf(enveloped(fieldWire))));
  }

  async folderFieldId(): Promise<string> {
    this.folderSettings ??= this.http.get(
      '/folder-settings',
      enveloped(z.object({ fieldId: z.string() })),
    );
    return (await this.folderSettings).fieldId;
  }

  /** Finds a field by its id, or by its name in any case. */
  async named(name: string): Promise<Unbound<DashField> | undefined> {
    const fields = await this.list();
    return (
      fields.find((field) => field.fieldId === name || field.name === name) ??
      fields.find((field) => field.name.toLowerCase() === name.toLowerCase())
    );
  }

  find(id: string): Promise<Unbound<DashField> | null> {
    return this.http.find('/fields/{id}', enveloped(fieldWire), { params: { id } });
  }

  update(
    id: string,
    changes: InputFields<DashUpdateFieldInput, 'fieldId'>,
  ): Promise<Unbound<DashField>> {
    const json = {
      name: changes.name,
      recommended: changes.isRecommended,
      browsable: changes.isBrowsable,
      defaultSortField: clearable(changes.defaultSortField),
    };
    return this.http.patch('/fields/{id}', enveloped(fieldWire), { params: { id }, json });
  }

  views(): Promise<Records<Unbound<DashFieldView>>> {
    return this.http.get('/field-views', recordsOf(enveloped(viewWire)));
  }

  async searchFilters(): Promise<Records<Unbound<DashSearchFilter>>> {
    const view = enveloped(z.object({ searchFilters: recordsOf(filterWire) }));
    return (await this.http.get('/search-filter-view', view)).searchFilters;
  }
}
