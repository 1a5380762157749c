import { z } from 'zod';
import type { Asset } from '../account/asset-store.js';
import type { AssetAction, Caller } from '../account/permissions.js';
import type { Field } from '../account/records.js';
import { badRequest, read, unreadable } from '../errors.js';
import type { DashState } from '../state.js';
import { compileCriterion, single, type Column, type Dialect } from './criterion.js';
import { parseTime, parseWords } from './pattern.js';
import { criterion, select, type sorts } from './results.js';

const fieldReference = z.discriminatedUnion('type', [
  z.object({ type: z.literal('FIELD'), fieldId: z.string() }),
  z.object({ type: z.literal('FIXED'), fieldName: z.string() }),
]);

const lifecycleState = single<Asset>((asset) => asset.state);
const filename = single<Asset>((asset) => asset.files.at(-1)?.filename);
const fileType = single<Asset>((asset) => asset.files.at(-1)?.fileType);

const fixedColumns: Record<string, Column<Asset>> = {
  LIFECYCLE_STATE: lifecycleState,
  STAGED_BY: single((asset) => asset.stagedBy),
  COLLECTIONS: { values: (asset) => asset.collectionIds },
  FILENAME: filename,
  FILE_TYPE: fileType,
  FILE_EXTENSION: single((asset) =>
    /\.([^.]+)$/.exec(asset.files.at(-1)?.filename ?? '')?.[1].toLowerCase(),
  ),
  DATE_STAGED: single((asset) => asset.dateStaged, 'time'),
  DATE_PENDING_APPROVAL: single((asset) => asset.datePendingApproval, 'time'),
  DATE_LIVE: single((asset) => asset.dateLive, 'time'),
  DATE_LAST_ASSET_FILE_ADDED: single((asset) => asset.files.at(-1)?.dateAdded, 'time'),
  DATE_LAST_MODIFIED: single((asset) => asset.dateLastModified, 'time'),
};

/** `FIELD_IN` is left out: it has never been seen to work on assets. */
export function assetDialect(state: DashState): Dialect<Asset> {
  return {
    comparisons: ['FIELD_EQUALS', 'FIELD_MATCHES', 'FIELD_IS_EMPTY', 'FIELD_HAS_ANY_EQUAL'],
    column(wire, use) {
      const reference = read(fieldReference, wire);
      if (reference.type === 'FIELD') {
        const field = state.fields.get(reference.fieldId);
        if (!field) throw badRequest(`No field has the id ${reference.fieldId}`);
        return customColumn(state, field);
      }
      const name = reference.fieldName;
      if (Object.hasOwn(fixedColumns, name)) return fixedColumns[name];
      if (name === 'KEYWORDS' && use === 'criterion') return keywords(state);
      // Seeded assets are backdated, so their positions only break ties.
      if (name === 'ADDED_ORDER' && use === 'sort') return fixedColumns.DATE_STAGED;
      throw unreadable(`${name} is not a fixed ${use} field`);
    },
  };
}

function customColumn(state: DashState, field: Field): Column<Asset> {
  const values = (asset: Asset): readonly string[] => state.valuesOf(asset, field);
  if (field.dataType !== 'STRING') {
    return { kind: 'time', values: (asset) => values(asset).map(parseTime) };
  }
  if (!field.hasFixedOptions) return { values };
  return {
    values,
    sortKey: (asset) => state.options.get(values(asset)[0])?.value,
    where(test, includeDescendants) {
      const named = state.options
        .all()
        .filter((option) => option.fieldId === field.id && (test(option.id) || test(option.value)));
      const options = includeDescendants ? named.flatMap((o) => state.options.subtree(o)) : named;
      const ids = new Set(options.map((option) => option.id));
      return (asset) => values(asset).some((id) => ids.has(id));
    },
  };
}

function keywords(state: DashState): Column<Asset> {
  const fields = [...state.fields.values()];
  const texts = (field: Field, value: string): string[] =>
    field.hasFixedOptions ? state.options.ancestry(value).map((option) => option.value) : [value];
  return {
    equalityTests: parseWords,
    values: (asset) => [
      ...filename.values(asset),
      ...fileType.values(asset),
      ...fields.flatMap((field) => state.valuesOf(asset, field).flatMap((v) => texts(field, v))),
    ],
  };
}

interface AssetQuery {
  criterion: unknown;
  sorts: z.infer<typeof sorts>;
}

/**
 * Returns the positions in the asset store of the matches on which the caller may take `action`.
 */
export function findAssets(
  state: DashState,
  caller: Caller,
  query: AssetQuery,
  action: AssetAction,
): Uint32Array {
  const dialect = assetDialect(state);
  let namesState = false;
  const matches = compileCriterion(query.criterion, {
    ...dialect,
    column(field, use) {
      const column = dialect.column(field, use);
      namesState ||= column === lifecycleState;
      return column;
    },
  });
  const wanted = (asset: Asset): boolean =>
    (namesState || asset.state === 'LIVE') && caller.may(action, asset) && matches(asset);
  return select(state.assets, wanted, query.sorts, dialect);
}

export const selector = z.discriminatedUnion('type', [
  z.looseObject({ type: z.literal('BY_IDS') }),
  z.object({ type: z.literal('BY_CRITERION'), criterion }),
]);

/** Returns the assets that a batch job is to work on. An unknown id is silently ignored. */
export function selectAssets(
  state: DashState,
  caller: Caller,
  chosen: z.infer<typeof selector>,
  action: AssetAction,
): Uint32Array {
  if (chosen.type === 'BY_CRITERION') {
    return findAssets(state, caller, { criterion: chosen.criterion, sorts: [] }, action);
  }
  const ids = read(z.array(z.string()), chosen[state.selectorKey]);
  const assets = [...new Set(ids)].flatMap((id) => state.assets.get(id) ?? []);
  const permitted = assets.filter((asset) => caller.may(action, asset));
  return Uint32Array.from(permitted, (asset) => asset.position);
}
