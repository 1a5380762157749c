import { z } from 'zod';
import type { Content } from '../../../platform/files/content.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { RequestOptions } from '../../../platform/vendor/request.js';
import type { ShapesparkCredentials } from '../credentials.js';

const url = z.url({ protocol: /^https?$/ });
const link = url.nullish();
const sceneWire = z.object({
  name: z.string().min(1),
  sceneUrl: link,
  assetsUrl: link,
  watchUrl: link,
});
export type SceneRecord = z.infer<typeof sceneWire>;

const uploadWire = z.object({ uploadUrl: url }).transform(({ uploadUrl }) => uploadUrl);
const watchWire = z.object({ watchUrl: url }).transform(({ watchUrl }) => watchUrl);

export class ScenesClient {
  constructor(
    private readonly http: VendorHttp,
    private readonly credentials: ShapesparkCredentials,
  ) {}

  async list(username: string): Promise<Records<SceneRecord>> {
    const as = await this.credentials.user(username);
    return this.http.get('/scenes/', recordsOf(sceneWire), { as });
  }

  /** The admin's list has neither `assetsUrl` nor `watchUrl`. */
  listAsAdmin(username: string): Promise<Records<SceneRecord>> {
    const options = { as: this.credentials.admin(), params: { username } };
    return this.http.get('/users/{username}/scenes/', recordsOf(sceneWire), options);
  }

  async delete(username: string, scene: string): Promise<void> {
    await this.http.send('DELETE', '/scenes/{scene}', await this.about(username, scene));
  }

  async deleteAsAdmin(username: string, scene: string): Promise<void> {
    const options = { as: this.credentials.admin(), params: { username, scene } };
    await this.http.send('DELETE', '/users/{username}/scenes/{scene}/', options);
  }

  /** Makes the scene if it is new. Returns a signed URL, which is a secret. */
  async initImport(username: string, scene: string): Promise<string> {
    const options = await this.about(username, scene);
    return this.http.post('/scenes/{scene}/import-upload-init', uploadWire, options);
  }

  /**
   * Sends the archive to Google's storage, whose signature covers no content type. A second PUT
   * does no harm.
   */
  async upload(uploadUrl: string, archive: Pick<Content, 'size' | 'open'>): Promise<void> {
    const headers = { 'content-length': String(archive.size) };
    await this.http.send('PUT', uploadUrl, { headers, body: () => archive.open(), safe: true });
  }

  /** Returns the `watchUrl`. Shapespark has not yet looked at the archive. */
  async startImport(username: string, scene: string): Promise<string> {
    const options = await this.about(username, scene);
    return this.http.post('/scenes/{scene}/import-upload-done', watchWire, options);
  }

  /** A scene's pictures are public. */
  probePicture(pictureUrl: string): Promise<void> {
    return this.http.probe(pictureUrl);
  }

  private async about(username: string, scene: string): Promise<RequestOptions> {
    return { as: await this.credentials.user(username), params: { scene } };
  }
}
