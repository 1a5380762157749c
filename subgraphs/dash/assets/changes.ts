import { UserError } from '../../../platform/errors/errors.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { byIds, metadataEdits, transitions, updateByValues } from '../batches/kinds.js';
import type { DashSession } from '../session.js';
import type { DashTransition } from './inputs.js';
import { titleFieldOf } from './metadata.js';
import { type DashAsset, DashLifecycleState } from './types.js';

/**
 * Runs one of Dash's lifecycle transitions. Dash silently skips an asset that the user may not
 * move.
 */
export async function transition(
  { batches }: DashSession,
  assetId: string,
  name: `${DashTransition}`,
): Promise<void> {
  const id = await batches.start(transitions, { selector: byIds([assetId]), transition: name });
  await batches.finish(transitions, id);
}

/** No source shows how to change a file's name, so this sets the title. */
export async function retitle(
  session: DashSession,
  assetId: string,
  title: string,
): Promise<Unbound<DashAsset>> {
  const { batches, adapter } = session;
  const [field, asset] = await Promise.all([titleFieldOf(session), requireAsset(session, assetId)]);
  if (!field) {
    const message = `Dash names an asset by a text field, and this account has none called "${adapter.settings.titleField}". Set "titleField" in the configuration.`;
    throw new UserError('NOT_SUPPORTED', message);
  }
  // Removing and then adding needs no REPLACE, which Dash does not document.
  const old = asset.values[field.fieldId] ?? [];
  const metadataFieldValueUpdates = [
    ...(old.length > 0 ? [updateByValues('REMOVE', field.fieldId, old)] : []),
    updateByValues('ADD', field.fieldId, [title]),
  ];
  const json = { selector: byIds([assetId]), metadataFieldValueUpdates };
  await batches.finish(metadataEdits, await batches.start(metadataEdits, json));

  const renamed = await requireAsset(session, assetId);
  if (renamed.values[field.fieldId]?.includes(title)) return renamed;
  throw new UserError('VENDOR_FORBIDDEN', "Dash does not let the source's user edit this asset.");
}

/** Returns the binned asset, or null if the source's user can no longer see it. */
export async function moveToBin(
  session: DashSession,
  assetId: string,
): Promise<Unbound<DashAsset> | null> {
  const asset = await session.assets.find(assetId);
  const state = asset?.lifecycleStatus.state;
  if (!asset || state === DashLifecycleState.BINNED) return asset;
  if (state !== DashLifecycleState.LIVE) {
    const message = `Dash's bin takes only live assets, and this one is ${state}. dashDeleteAsset deletes it for good.`;
    throw new UserError('NOT_SUPPORTED', message);
  }
  await transition(session, assetId, 'LIVE_TO_BINNED');
  const binned = await session.assets.find(assetId);
  if (binned?.lifecycleStatus.state !== DashLifecycleState.LIVE) return binned;
  throw new UserError('VENDOR_FORBIDDEN', "Dash does not let the source's user bin this asset.");
}

export async function requireAsset(
  { assets }: DashSession,
  assetId: string,
): Promise<Unbound<DashAsset>> {
  const asset = await assets.find(assetId);
  if (asset) return asset;
  throw new UserError('NOT_FOUND', 'Dash has no such asset.');
}
