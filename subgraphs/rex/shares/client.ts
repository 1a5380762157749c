import { z } from 'zod';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import type { Records } from '../../../platform/vendor/records.js';
import { paramsOf } from '../hal/ids.js';
import { listWire } from '../hal/wire.js';
import { RexAccess, type RexShare } from './types.js';

const shareWire = z
  .object({ user: z.string(), action: z.enum(RexAccess) })
  .transform(({ user, action }): RexShare => ({ userId: user, access: action }));
const sharesWire = listWire('userShares', shareWire);
const publicWire = z.object({ shared: z.boolean() }).transform(({ shared }) => shared);

export class SharesClient {
  constructor(private readonly http: VendorHttp) {}

  list(projectId: string): Promise<Records<RexShare>> {
    return this.http.get('/projects/{id}/userShares', sharesWire, paramsOf(projectId));
  }

  async add(projectId: string, { userId, access }: RexShare): Promise<void> {
    const json = { user: userId, action: access };
    await this.http.send('POST', '/projects/{id}/userShares', { ...paramsOf(projectId), json });
  }

  async change(projectId: string, { userId, access }: RexShare): Promise<void> {
    await this.http.send('PATCH', '/projects/{id}/userShares/{userId}', {
      params: { ...paramsOf(projectId).params, userId },
      json: { action: access },
    });
  }

  async remove(projectId: string, userId: string): Promise<void> {
    const params = { ...paramsOf(projectId).params, userId };
    await this.http.send('DELETE', '/projects/{id}/userShares/{userId}', { params });
  }

  isPublic(projectId: string): Promise<boolean> {
    return this.http.get('/projects/{id}/publicShare', publicWire, paramsOf(projectId));
  }

  async setPublic(projectId: string, shared: boolean): Promise<void> {
    const options = { ...paramsOf(projectId), json: { shared } };
    await this.http.send('PATCH', '/projects/{id}/publicShare', options);
  }
}
