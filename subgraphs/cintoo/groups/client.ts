import { z } from 'zod';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { ACCOUNT, type AccountPath } from '../routes.js';
import { labelled, listOf } from '../wire.js';
import type { CintooGroup } from './types.js';

const GROUP = `${ACCOUNT}/groups/{groupId}`;

const groupWire = labelled.extend({ userIds: listOf(z.string()) });

export class GroupsClient {
  constructor(private readonly http: VendorHttp) {}

  list(params: AccountPath): Promise<Records<Unbound<CintooGroup>>> {
    return this.http.get(`${ACCOUNT}/groups`, recordsOf(groupWire), { params });
  }

  get(account: AccountPath, groupId: string): Promise<Unbound<CintooGroup>> {
    return this.http.get(GROUP, groupWire, { params: { ...account, groupId } });
  }

  create(
    params: AccountPath,
    json: Pick<CintooGroup, 'name' | 'description' | 'color'>,
  ): Promise<Unbound<CintooGroup>> {
    return this.http.post(`${ACCOUNT}/groups`, groupWire, { params, json });
  }

  async delete(account: AccountPath, groupId: string): Promise<void> {
    await this.http.send('DELETE', GROUP, { params: { ...account, groupId } });
  }

  addUsers(account: AccountPath, groupId: string, json: string[]): Promise<Unbound<CintooGroup>> {
    return this.http.post(`${GROUP}/members`, groupWire, { params: { ...account, groupId }, json });
  }

  removeUsers(
    account: AccountPath,
    groupId: string,
    json: string[],
  ): Promise<Unbound<CintooGroup>> {
    // The OpenAPI document says that the answer is the group, and the manual says that it is a
    // list.
    const pick = (reply: unknown): unknown =>
      Array.isArray(reply)
        ? reply.find((group: { id?: unknown } | null) => group?.id === groupId)
        : reply;
    const params = { ...account, groupId };
    return this.http.delete(`${GROUP}/members`, z.preprocess(pick, groupWire), { params, json });
  }
}
