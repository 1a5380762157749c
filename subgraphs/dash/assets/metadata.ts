import type { Unbound } from '../../../platform/vendor/session.js';
import type { DashField } from '../fields/types.js';
import type { DashSession } from '../session.js';
import type { DashAsset, DashMetadataEntry } from './types.js';

/** Returns an asset's metadata with names in place of ids, in the order of the account's fields. */
export async function metadataOf(
  session: DashSession,
  { values }: Unbound<DashAsset>,
): Promise<DashMetadataEntry[]> {
  const fields = (await session.fields.list())
    .filter(({ fieldId }) => values[fieldId]?.length)
    .map((field) => session.bind(field));
  const entries = fields.map(async (field): Promise<DashMetadataEntry> => {
    const { name, fieldId, hasFixedOptions } = field;
    if (!hasFixedOptions) return { name, field, values: values[fieldId], options: [] };
    const options = (await session.options.getAll(values[fieldId])).map((option) =>
      session.bind(option),
    );
    return { name, field, values: options.map(({ value }) => value), options };
  });
  return (await Promise.all(entries)).filter((entry) => entry.values.length > 0);
}

/** Dash has no title of its own: it is a custom field, which an account may lack. */
export async function titleFieldOf({
  fields,
  adapter,
}: DashSession): Promise<Unbound<DashField> | undefined> {
  const field = await fields.named(adapter.settings.titleField);
  return field?.hasFixedOptions ? undefined : field;
}

export async function nameOf(
  session: DashSession,
  { values, file }: Unbound<DashAsset>,
): Promise<string> {
  const field = await titleFieldOf(session);
  return (field && values[field.fieldId]?.[0]?.trim()) || (file?.name ?? 'Untitled');
}
