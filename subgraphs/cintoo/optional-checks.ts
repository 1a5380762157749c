// Checks the read routes that a sync does not need, and that Cintoo may forbid to a sound sign-in.
import { isoTime } from '../../platform/values/times.js';
import type { CheckResult } from '../../platform/vendor/adapter.js';
import { probe } from '../../platform/vendor/probe.js';
import type { CintooApi } from './api.js';
import type { Identified } from './ids.js';
import type { AccountPath, ProjectPath } from './routes.js';

const MONTH_MS = 30 * 86_400_000;
const noneListed = 'None was listed.';

export async function* checkUsage(
  api: CintooApi,
  account: AccountPath,
  subscriptions: Identified[],
): AsyncGenerator<CheckResult> {
  const subscriptionId = subscriptions.at(0)?.id;
  const from = isoTime(Date.now() - MONTH_MS).slice(0, 10);
  yield* probe(
    'Read the usage report',
    subscriptionId
      ? () => api.reports.usage({ ...account, subscriptionId }, { from })
      : 'No subscription was listed.',
    { ifForbidden: 'Cintoo hides it from this user, or the tenant hides private data.' },
  );
}

/** Tries what people save in Cintoo's viewer: measurements, crops and share links. */
export async function* checkViewerRecords(
  api: CintooApi,
  path: ProjectPath,
): AsyncGenerator<CheckResult> {
  const optional = { ifForbidden: "The signed-in user's role does not show them." };
  yield* probe('List measurements', () => api.measurements.list(path), optional);

  const crops = yield* probe('List crops', () => api.crops.list(path), optional);
  const cropId = crops?.items.at(0)?.id;
  yield* probe('Read one crop', cropId ? () => api.crops.get({ ...path, cropId }) : noneListed);

  const links = yield* probe('List share links', () => api.shareLinks.list(path), optional);
  const link = links?.items.at(0);
  yield* probe('Read one share link', link ? () => api.shareLinks.get(path, link) : noneListed);
}
