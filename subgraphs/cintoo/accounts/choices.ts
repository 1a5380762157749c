// Picks the account or subscription when a caller names none. If there are several, the caller must
// choose.
import { UserError } from '../../../platform/errors/errors.js';
import { filterRecords, type Records, requireAll } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import type { CintooAccount, CintooSubscription } from './types.js';

export function onlyAccount<T extends Unbound<CintooAccount>>(records: Records<T>): T {
  const accounts = requireAll(records);
  if (accounts.length === 1) return accounts[0];
  if (accounts.length === 0) {
    throw new UserError('NOT_FOUND', 'The signed-in Cintoo user belongs to no account.');
  }
  throw choiceNeeded('accountId', accounts);
}

/** A paid plan is taken before a trial. */
export function defaultSubscription(
  all: Records<Unbound<CintooSubscription>>,
): Unbound<CintooSubscription> {
  const active = requireAll(
    filterRecords(
      all,
      ({ isActive }) => isActive,
      (record) => record.at('isActive') !== false,
    ),
  );
  const paid = active.filter(({ isTrial }) => !isTrial);
  const candidates = paid.length > 0 ? paid : active;
  if (candidates.length === 1) return candidates[0];
  if (candidates.length > 1) throw choiceNeeded('subscriptionId', candidates);
  throw new UserError('NO_SUBSCRIPTION', 'The Cintoo account has no active subscription.');
}

function choiceNeeded(
  key: string,
  choices: readonly { id: string; name?: string | null }[],
): UserError {
  const list = choices.map(({ id, name }) => (name ? `${id} (${name})` : id)).join(', ');
  const message = `Give "${key}", here or in the source's configuration, as one of ${list}.`;
  return new UserError('CHOICE_NEEDED', message, [key]);
}
