import { z } from 'zod';
import { requireManager, type AccountCall, type Api } from './api.js';
import { CintooError, forbidden, invalidInput, parse } from './errors.js';
import { byRef, byUrn } from './ids.js';
import { isAdministrator } from './permissions.js';
import { accountRoles, type User } from './records.js';

const roles = z.array(z.enum(accountRoles));
const invitations = z.array(z.object({ email: z.email(), roles: roles.default([]) }));

/** Someone who has not accepted their invitation has no name to show. */
export function showUser({ id, api1Id, email, profile, accountRoles }: User): object {
  return { id, api1Id, type: 'user', firstName: 'Anonymous', ...profile, email, accountRoles };
}

/** Returns the account's user with this address, or else a new one who is not in it yet. */
export function userWith({ account, state }: AccountCall, email: string): User {
  const known = account.users.find((user) => user.email.toLowerCase() === email.toLowerCase());
  return known ?? { ...state.newIdentity('user'), email, accountRoles: [] };
}

export function addUsers(api: Api): void {
  api.account('GET', '/users', (call) => {
    requireManager(call, 'list-users', 'account:users:read');
    return call.account.users.map(showUser);
  });

  api.account('GET', '/users/:user', (call) => {
    requireManager(call, 'view-user', 'account:users:read');
    return showUser(byRef('user', call.account.users, call.params.user));
  });

  api.account('POST', '/users/bulk-invite', (call) => {
    requireManager(call, 'create-user', 'account:users:write');
    const { users } = call.account;
    for (const { email, roles } of parse(invitations, call.body)) {
      const user = userWith(call, email);
      user.accountRoles = [...new Set([...user.accountRoles, ...roles])];
      if (!users.includes(user)) users.push(user);
    }
    call.reply.code(201);
  });

  api.account('PUT', '/members/:user/roles', ({ account, user, params, body }) => {
    if (!isAdministrator(account, user)) {
      throw forbidden('update-user', 'account:administrators:write');
    }
    byRef('user', account.users, params.user).accountRoles = [...new Set(parse(roles, body))];
  });

  api.account('DELETE', '/members', (call) => {
    requireManager(call, 'remove-user-from-account', 'account:users:write');
    const { account } = call;
    const urns = parse(z.array(z.string()), call.body);
    const leaving = new Set<object>(urns.map((urn) => byUrn('user', account.users, urn)));
    if (leaving.has(account.owner)) {
      const detail = 'The owner of the account cannot be removed';
      throw new CintooError(403, 'remove-user-from-account-forbidden', detail);
    }
    if (account.projects.some(({ owner }) => leaving.has(owner))) {
      throw invalidInput('The owner of a project cannot be removed');
    }
    for (const holder of [account, ...account.groups]) {
      holder.users = holder.users.filter((user) => !leaving.has(user));
    }
    for (const project of account.projects) {
      project.memberships = project.memberships.filter(({ member }) => !leaving.has(member));
    }
  });
}
