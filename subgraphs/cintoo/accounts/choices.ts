// What is meant when a caller names no account or subscription. A real choice is never guessed.
import { UserError } from '../../../platform/errors/errors.js';
import { intact, narrow, type Records } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import type { CintooAccount, CintooSubscription } from './types.js';

export function onlyAccount<T extends Unbound<CintooAccount>>(records: Records<T>): T {
  const accounts = intact(records);
  if (accounts.length === 1) return accounts[0];
  if (accounts.length === 0) {
    throw new UserError('NOT_FOUND', 'The signed-in Cintoo user belongs to no account.');
  }
  throw undecided('accountId', accounts);
}

/** A paid plan is taken before a trial. */
export function defaultSubscription(
  all: Records<Unbound<CintooSubscription>>,
): Unbound<CintooSubscription> {
  const active = intact(
    narrow(
      all,
      ({ isActive }) => isActive,
      (record) => record.at('isActive') !== false,
    ),
  );
  const paid = active.filter(({ isTrial }) => !isTrial);
  const candidates = paid.length > 0 ? paid : active;
  if (candidates.length === 1) return candidates[0];
  if (candidates.length > 1) throw undecided('subscriptionId', candidates);
  throw new UserError('NO_SUBSCRIPTION', 'The Cintoo account has no active subscription.');
}

function undecided(
  key: string,
  choices: readonly { id: string; name?: string | null }[],
): UserError {
  const list = choices.map(({ id, name }) => (name ? `${id} (${name})` : id)).join(', ');
  const message = `Give "${key}", here or in the source's configuration, as one of ${list}.`;
  return new UserError('CHOICE_NEEDED', message, [key]);
}
