import { z } from 'zod';
import type { InputFields } from '../../../platform/graph/index.js';
import { timestamp } from '../../../platform/values/times.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import { DashClient, enveloped, type Found, type Window } from '../api.js';
import { renaming } from '../record.js';
import { matchAll } from '../search/criteria.js';
import type { DashCreateUserInput } from './mutations.js';
import type { DashGroup, DashUser } from './types.js';

const userWire = z
  .object({
    id: z.string(),
    email: z.string(),
    type: z.string(),
    permissions: z.object({ permissionsType: z.string() }),
    name: z.string().nullish(),
    firstName: z.string().nullish(),
    lastName: z.string().nullish(),
    picture: z.string().nullish(),
    lastLogin: timestamp.nullish(),
  })
  .transform(({ permissions, ...rest }) => ({ ...rest, ...permissions }))
  .transform(renaming({ id: 'userId', picture: 'avatarUrl', lastLogin: 'lastLoginAt' }));

const groupWire = z
  .object({
    id: z.string(),
    name: z.string(),
    role: z.string(),
    numberOfUsers: z.number(),
    fieldWhitelist: z.object({ fieldWhitelistType: z.string() }).nullish(),
  })
  .transform(({ fieldWhitelist, ...rest }) => ({ ...rest, ...fieldWhitelist }))
  .transform(renaming({ id: 'groupId', numberOfUsers: 'userCount' }));

export class UsersClient extends DashClient {
  current(): Promise<Unbound<DashUser>> {
    return this.http.get('/current-user', enveloped(userWire));
  }

  /** No source shows this search's criteria or sort fields, so it asks for all, in Dash's order. */
  page(window: Window): Promise<Found<Unbound<DashUser>>> {
    return this.search('/user-searches', userWire, { criterion: matchAll, sorts: [] }, window);
  }

  /** An email address serves as an id. */
  find(id: string): Promise<Unbound<DashUser> | null> {
    return this.http.find('/users/{id}', enveloped(userWire), { params: { id } });
  }

  /**
   * Finds the user that another record names. It returns null if the source's user may not look
   * others up.
   */
  async linked(id: string | null | undefined): Promise<Unbound<DashUser> | null> {
    return id ? unlessRefused(this.find(id), 403) : null;
  }

  /** With no groups, the user is an admin. */
  create(user: Omit<InputFields<DashCreateUserInput>, 'isAdmin'>): Promise<Unbound<DashUser>> {
    const json = { ...user, type: user.groupIds ? 'IN_GROUPS' : 'ADMIN' };
    return this.http.post('/users', enveloped(userWire), { json });
  }

  groups(): Promise<Records<Unbound<DashGroup>>> {
    return this.http.get('/groups', recordsOf(enveloped(groupWire)));
  }
}
