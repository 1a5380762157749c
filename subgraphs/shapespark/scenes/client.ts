import { z } from 'zod';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { ShapesparkCredentials } from '../credentials.js';

const link = z.url({ protocol: /^https?$/ }).nullish();
const sceneWire = z.object({
  name: z.string().min(1),
  sceneUrl: link,
  assetsUrl: link,
  watchUrl: link,
});
export type SceneRecord = z.infer<typeof sceneWire>;

export class ScenesClient {
  constructor(
    private readonly http: VendorHttp,
    private readonly credentials: ShapesparkCredentials,
  ) {}

  async list(username: string): Promise<Records<SceneRecord>> {
    const as = await this.credentials.user(username);
    return this.http.get('/scenes/', recordsOf(sceneWire), { as });
  }

  /** Gives neither `assetsUrl` nor `watchUrl`. */
  listAsAdmin(username: string): Promise<Records<SceneRecord>> {
    const options = { as: this.credentials.admin(), params: { username } };
    return this.http.get('/users/{username}/scenes/', recordsOf(sceneWire), options);
  }
}
