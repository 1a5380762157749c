import { z } from 'zod';
import { requireManager, type AccountCall, type Api } from './api.js';
import { timestamp, touch } from './audit.js';
import { CintooError, parse } from './errors.js';
import { byRef } from './ids.js';
import type { Account, Group, User } from './records.js';

const creation = z.object({
  name: z.string().min(1).max(36),
  description: z.string().default(''),
  color: z
    .string()
    .regex(/^#[0-9a-f]{6}$/)
    .default('#000000'),
});

function groupToChange(call: AccountCall, action: string): Group {
  requireManager(call, action, 'account:groups:write');
  return byRef('group', call.account.groups, call.params.group);
}

function usersIn({ account, body }: AccountCall): User[] {
  return parse(z.array(z.string()), body).map((ref) => byRef('user', account.users, ref));
}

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

  api.account('POST', '/groups', (call) => {
    requireManager(call, 'create-group', 'account:groups:write');
    const { account } = call;
    const input = parse(creation, call.body);
    if (account.groups.some(({ name }) => name.toLowerCase() === input.name.toLowerCase())) {
      // This refusal has the form of API 2, but no code.
      call.reply.code(409);
      return { status: 409, title: 'Conflict', detail: `A group named ${input.name} exists` };
    }
    const group = { ...call.state.newRecord('group', call.user), ...input, users: [] };
    account.groups.push(group);
    call.reply.code(201);
    return showGroup(account, group);
  });

  api.account('DELETE', '/groups/:group', (call) => {
    const { account } = call;
    const group = groupToChange(call, 'delete-group');
    account.groups = account.groups.filter((other) => other !== group);
    for (const project of account.projects) {
      project.memberships = project.memberships.filter(({ member }) => member !== group);
    }
  });

  api.account('POST', '/groups/:group/members', (call) => {
    const group = groupToChange(call, 'update-group');
    group.users = [...new Set([...group.users, ...usersIn(call)])];
    touch(group, call.user);
    return showGroup(call.account, group);
  });

  api.account('DELETE', '/groups/:group/members', (call) => {
    const group = groupToChange(call, 'update-group');
    const leaving = usersIn(call);
    const nonMembers = leaving.filter((user) => !group.users.includes(user)).map(({ id }) => id);
    if (nonMembers.length > 0) {
      // This is the one place where errorValues is an array.
      throw new CintooError(400, 'users-not-in-groups', 'A user is not in the group', nonMembers);
    }
    group.users = group.users.filter((user) => !leaving.includes(user));
    touch(group, call.user);
    return showGroup(call.account, group);
  });
}
