import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { PROJECT, type ProjectPath } from '../routes.js';
import { userWire } from '../users/client.js';
import type { CintooUser } from '../users/types.js';

/** Gives one role to people and groups, in some work zones or else in the whole project. */
export interface Admission {
  roleId: string;
  emails: string[];
  groupIds: string[];
  workzoneIds?: string[];
  expiresAt?: string | null;
}

export class MembersClient {
  constructor(private readonly http: VendorHttp) {}

  list(params: ProjectPath): Promise<Records<Unbound<CintooUser>>> {
    return this.http.get(`${PROJECT}/members`, recordsOf(userWire), { params });
  }

  async add(params: ProjectPath, admission: Admission): Promise<void> {
    const terms = { role: admission.roleId, expirationDate: admission.expiresAt };
    // Cintoo refuses a member who is named twice.
    const members = {
      users: [...new Set(admission.emails)].map((user) => ({ user, ...terms })),
      groups: [...new Set(admission.groupIds)].map((group) => ({ group, ...terms })),
    };
    const json = { workzones: admission.workzoneIds, members };
    await this.http.send('POST', `${PROJECT}/members`, { params, json });
  }

  async removeMany(
    params: ProjectPath,
    json: { users: string[]; groups: string[] },
  ): Promise<void> {
    await this.http.send('POST', `${PROJECT}/members/bulk-remove`, { params, json });
  }

  async removeUser(project: ProjectPath, userId: string): Promise<void> {
    const params = { ...project, userId };
    await this.http.send('DELETE', `${PROJECT}/members/users/{userId}`, { params });
  }

  async removeGroup(project: ProjectPath, groupId: string): Promise<void> {
    const params = { ...project, groupId };
    await this.http.send('DELETE', `${PROJECT}/members/groups/{groupId}`, { params });
  }

  async removeFromWorkzone(
    params: ProjectPath & { workzoneId: string; userId: string },
    allowRemoveOnParents: boolean,
  ): Promise<void> {
    const path = `${PROJECT}/workzones/{workzoneId}/members/users/{userId}`;
    await this.http.send('DELETE', path, { params, query: { allowRemoveOnParents } });
  }
}
