import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { ACCOUNT, type AccountPath } from '../routes.js';
import { labelled, listOf, withoutNulls } from '../wire.js';
import { permission } from './permissions.js';
import type { CintooRole } from './types.js';

const ROLE = `${ACCOUNT}/roles/{roleId}`;

const roleWire = labelled.extend({ permissions: listOf(permission) });

type RoleFields = Pick<CintooRole, 'name' | 'description' | 'color' | 'permissions'>;

export class RolesClient {
  constructor(private readonly http: VendorHttp) {}

  list(params: AccountPath): Promise<Records<Unbound<CintooRole>>> {
    return this.http.get(`${ACCOUNT}/roles`, recordsOf(roleWire), { params });
  }

  get(
    account: AccountPath,
    roleId: string,
    options?: { fresh: true },
  ): Promise<Unbound<CintooRole>> {
    return this.http.get(ROLE, roleWire, { ...options, params: { ...account, roleId } });
  }

  create(params: AccountPath, role: RoleFields): Promise<Unbound<CintooRole>> {
    return this.http.post(`${ACCOUNT}/roles`, roleWire, { params, json: withoutNulls(role) });
  }

  /** Cintoo erases whatever a PUT leaves out, so the rest is read and sent back. */
  async update(
    account: AccountPath,
    roleId: string,
    changes: Partial<RoleFields>,
  ): Promise<Unbound<CintooRole>> {
    const { name, description, color, permissions } = await this.get(account, roleId, {
      fresh: true,
    });
    const json = withoutNulls({ name, description, color, permissions, ...changes });
    return this.http.put(ROLE, roleWire, { params: { ...account, roleId }, json });
  }

  async delete(account: AccountPath, roleId: string): Promise<void> {
    await this.http.send('DELETE', ROLE, { params: { ...account, roleId } });
  }
}
