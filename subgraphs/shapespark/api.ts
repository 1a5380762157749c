import { Fault } from '../../platform/errors.js';
import type { VendorHttp } from '../../platform/vendor/http.js';
import type { Records } from '../../platform/vendor/records.js';
import { isRefusal } from '../../platform/vendor/vendor-errors.js';
import type { ShapesparkCredentials } from './credentials.js';
import { type SceneRecord, ScenesClient } from './scenes/client.js';
import { UsersClient } from './users/client.js';

/** The clients for one request, sync or job. */
export class ShapesparkApi {
  readonly users: UsersClient;
  readonly scenes: ScenesClient;

  constructor(
    http: VendorHttp,
    readonly credentials: ShapesparkCredentials,
  ) {
    this.users = new UsersClient(http, credentials);
    this.scenes = new ScenesClient(http, credentials);
  }

  /** The user's own list says more than the admin's, but needs a token that may list. */
  async scenesOf(username: string): Promise<Records<SceneRecord>> {
    const { credentials, scenes } = this;
    if (!credentials.hasAdmin) return scenes.list(username);
    if (!(await credentials.hasToken(username))) return scenes.listAsAdmin(username);
    return scenes.list(username).catch((error: unknown) => {
      if (!isDenial(error)) throw error;
      return scenes.listAsAdmin(username);
    });
  }
}

/** Whether Shapespark turned the credential away, as unknown or as lacking a permission. */
export function isDenial(error: unknown): error is Fault {
  return isRefusal(error, 403) || (error instanceof Fault && error.code === 'SOURCE_NEEDS_LOGIN');
}
