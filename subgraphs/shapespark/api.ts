import { ApiError } from '../../platform/errors/errors.js';
import type { VendorHttp } from '../../platform/vendor/http.js';
import { lookUp, type Records } from '../../platform/vendor/records.js';
import { isSourceRefused } from '../../platform/vendor/vendor-errors.js';
import type { ShapesparkCredentials } from './credentials.js';
import { type SceneRecord, ScenesClient } from './scenes/client.js';
import { UsersClient } from './users/client.js';

/** Holds the clients for one request, sync or job. */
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

  scenesOf(username: string): Promise<Records<SceneRecord>> {
    const { scenes } = this;
    return this.asUserOrAdmin(
      username,
      () => scenes.list(username),
      () => scenes.listAsAdmin(username),
    );
  }

  /** Shapespark has no route for one scene. */
  async sceneOf(username: string, name: string): Promise<SceneRecord | undefined> {
    return sceneNamed(await this.scenesOf(username), name);
  }

  deleteScene(username: string, name: string): Promise<void> {
    const { scenes } = this;
    return this.asUserOrAdmin(
      username,
      () => scenes.delete(username, name),
      () => scenes.deleteAsAdmin(username, name),
    );
  }

  /** The user's own routes say more, but need a token that works and has the permission. */
  private async asUserOrAdmin<T>(
    username: string,
    asUser: () => Promise<T>,
    asAdmin: () => Promise<T>,
  ): Promise<T> {
    if (!this.credentials.hasAdmin) return asUser();
    if (!(await this.credentials.hasToken(username))) return asAdmin();
    return asUser().catch((error: unknown) => {
      if (!isDenial(error)) throw error;
      return asAdmin();
    });
  }
}

export function sceneNamed(scenes: Records<SceneRecord>, name: string): SceneRecord | undefined {
  return lookUp(
    scenes,
    (scene) => scene.name === name,
    (record) => record.mayHave('name', name),
  );
}

/** Tells whether Shapespark rejected the credential, as unknown or as lacking a permission. */
export function isDenial(error: unknown): error is ApiError {
  return (
    isSourceRefused(error, 403) ||
    (error instanceof ApiError && error.code === 'SOURCE_NEEDS_LOGIN')
  );
}
