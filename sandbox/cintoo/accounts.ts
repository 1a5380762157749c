import { requireManager, type Api } from './api.js';
import { timestamp } from './audit.js';
import { byRef } from './ids.js';
import { isAdministrator, isManager } from './permissions.js';
import type { Account, Subscription, User } from './records.js';

export const regions = [
  { id: 'default', name: 'Europe', provider: 'azure', countryCode: 'NL', default: true },
  { id: 'us-east', name: 'United States', provider: 's3', countryCode: 'US', default: false },
];

function showSubscription(account: Account, { uuid, start, ...rest }: Subscription): object {
  return {
    ...rest,
    type: 'subscription',
    accountId: account.id,
    isVa: false,
    start: timestamp(start),
    end: rest.isActive ? undefined : timestamp(new Date(start.getTime() + 90 * 86_400_000)),
    createdAt: timestamp(start),
    updatedAt: timestamp(start),
  };
}

function showAccount(account: Account, user: User): object {
  const subscriptions = isManager(account, user) ? account.subscriptions : [];
  return {
    id: account.id,
    api1Id: account.api1Id,
    type: 'account',
    name: account.name,
    createdAt: timestamp(account.createdAt),
    updatedAt: timestamp(account.createdAt),
    ownerId: account.owner.id,
    permissions: {
      isOwner: account.owner === user,
      isAdmin: isAdministrator(account, user),
      isManager: user.accountRoles.includes('projectManager'),
      isProjectLister: user.accountRoles.includes('projectLister'),
    },
    subscriptions: subscriptions.map((subscription) => showSubscription(account, subscription)),
    regions,
  };
}

export function addAccounts(api: Api): void {
  api.route('GET', '/api/2/accounts', ({ state, user }) =>
    state.accountsOf(user).map((account) => showAccount(account, user)),
  );

  api.account('GET', '', ({ account, user }) => showAccount(account, user));

  api.account('GET', '/subscriptions', (call) => {
    requireManager(call, 'list-subscriptions', 'account:subscriptions:read');
    return call.account.subscriptions.map((each) => showSubscription(call.account, each));
  });

  api.account('GET', '/subscriptions/:subscription', (call) => {
    requireManager(call, 'view-subscription', 'account:subscriptions:read');
    const { account, params } = call;
    const subscription = byRef('subscription', account.subscriptions, params.subscription);
    return showSubscription(account, subscription);
  });
}
