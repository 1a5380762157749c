import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { User } from '../account/records.js';
import type { Api } from '../api.js';
import { badRequest, found, read } from '../errors.js';
import { searchRequest } from '../search/results.js';
import type { DashState } from '../state.js';
import { envelope, offsetTime, permit } from '../wire.js';

const invitation = z.object({ email: z.email(), welcomeMessage: z.string().nullish() });
const newUser = z.discriminatedUnion('type', [
  invitation.extend({ type: z.literal('ADMIN') }),
  invitation.extend({ type: z.literal('IN_GROUPS'), groupIds: z.array(z.string()).min(1) }),
]);

/** No source shows which criteria and sorts a search of users has. */
const userSearch = searchRequest.extend({
  criterion: z.object({ type: z.literal('MATCH_ALL') }),
  sorts: z.tuple([]).nullish(),
});

export function userRoutes(api: Api, state: DashState): void {
  const { accountId, users, groups } = state;
  const withEmail = (email: string): User | undefined =>
    [...users.values()].find((user) => user.email.toLowerCase() === email.toLowerCase());

  const wire = ({ id, email, isAdmin, groupIds, name, lastLogin }: User): object => ({
    type: 'ACTIVE_ACCOUNT_USER',
    id,
    accountId,
    email,
    permissions: isAdmin
      ? { permissionsType: 'ADMIN' }
      : { permissionsType: 'IN_GROUPS', groupIds },
    name,
    firstName: name?.split(' ')[0],
    lastName: name?.split(' ')[1],
    picture: null,
    lastLogin: lastLogin === null ? null : offsetTime(lastLogin),
  });

  api.user('GET', '/current-user', ({ caller }) =>
    envelope(wire(caller.requireUser()), [
      ...permit('ASSETS', null, caller.contributes ? ['CREATE_ASSETS'] : []),
      ...permit('COLLECTIONS', null, ['CREATE_COLLECTIONS']),
      ...permit('SAVED_SEARCHES', null, ['CREATE_SAVED_SEARCHES']),
      ...permit('PORTALS', null, caller.isAdmin ? ['CREATE_PORTALS'] : []),
    ]),
  );

  api.user('GET', '/users/:id', ({ caller, id }) => {
    caller.requireUser();
    return envelope(wire(found(users.get(id) ?? withEmail(id), 'User')));
  });

  api.admin('POST', '/user-searches', ({ body }) => {
    const { from, pageSize } = read(userSearch, body);
    const page = [...users.values()].slice(from, from + pageSize);
    return { results: page.map((user) => envelope(wire(user))), totalResults: users.size };
  });

  api.admin('POST', '/users', ({ body }) => {
    const request = read(newUser, body);
    const { email } = request;
    const groupIds = request.type === 'IN_GROUPS' ? request.groupIds : [];
    const unknown = groupIds.find((id) => !groups.has(id));
    if (unknown !== undefined) throw badRequest(`No group has the id ${unknown}`);
    if (withEmail(email)) throw badRequest(`A user with the email ${email} already exists`);

    const id = `auth0|${randomBytes(12).toString('hex')}`;
    const isAdmin = request.type === 'ADMIN';
    const user = { id, email, isAdmin, groupIds, name: null, lastLogin: null };
    users.set(id, user);
    state.emails.push({ to: email, text: request.welcomeMessage ?? 'You are invited to Dash.' });
    return envelope(wire(user));
  });

  api.admin('GET', '/groups', () =>
    [...groups.values()].map(({ id, name, contributes, folderIds }) =>
      envelope({
        id,
        accountId,
        name,
        // Only the first value of each pair is documented: a client must take others too.
        role: !contributes ? 'BASIC' : 'CONTRIBUTOR',
        fieldWhitelist: { fieldWhitelistType: !folderIds ? 'ALL_OPTIONS' : 'SELECTED_OPTIONS' },
        numberOfUsers: [...users.values()].filter((user) => user.groupIds.includes(id)).length,
      }),
    ),
  );
}
