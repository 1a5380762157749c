import { z } from 'zod';
import { requireManager, type Api } from './api.js';
import { timestamp, touch } from './audit.js';
import { CintooError, parse } from './errors.js';
import { byRef } from './ids.js';
import type { Account, Group } from './records.js';

function showGroup(account: Account, group: Group): object {
  return {
    id: group.id,
    api1Id: group.api1Id,
    type: 'group',
    name: group.name,
    description: group.description,
    color: group.color,
    createdAt: timestamp(group.createdAt),
    createdBy: group.createdBy.id,
    updatedAt: timestamp(group.updatedAt),
    userIds: group.users.map(({ id }) => id),
    accountIds: [account.id],
  };
}

export function addGroups(api: Api): void {
  api.account('GET', '/groups', ({ account }) =>
    account.groups.map((group) => showGroup(account, group)),
  );

  api.account('GET', '/groups/:group', ({ account, params }) =>
    showGroup(account, byRef('group', account.groups, params.group)),
  );

  api.account('DELETE', '/groups/:group/members', (call) => {
    requireManager(call, 'update-group', 'account:users:write');
    const { account, params, body } = call;
    const group = byRef('group', account.groups, params.group);
    const leaving = parse(z.array(z.string()), body).map((ref) =>
      byRef('user', account.users, ref),
    );
    const nonMembers = leaving.filter((user) => !group.users.includes(user)).map(({ id }) => id);
    if (nonMembers.length > 0) {
      // This is the one place where errorValues is an array.
      throw new CintooError(400, 'users-not-in-groups', 'A user is not in the group', nonMembers);
    }
    group.users = group.users.filter((user) => !leaving.includes(user));
    touch(group, call.user);
    return showGroup(account, group);
  });
}
