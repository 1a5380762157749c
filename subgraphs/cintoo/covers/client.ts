import { z } from 'zod';
import { extensionOf } from '../../../platform/files/file-types.js';
import { isoTime } from '../../../platform/values/times.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import type { CropPath } from '../crops/client.js';
import { uploadHeadersOf } from '../files/client.js';
import type { CintooDeclaredFileInput as Picture } from '../files/inputs.js';
import type { CintooUploadTarget } from '../files/types.js';
import { PROJECT, type ProjectPath } from '../routes.js';

const signedWire = z.object({
  expiresIn: z.number(),
  file: z.object({ name: z.string(), url: z.url({ protocol: /^https?$/ }) }),
});

function bodyOf(picture: Picture): object {
  return { ...picture, extension: extensionOf(picture.name) };
}

export class CoversClient {
  constructor(private readonly http: VendorHttp) {}

  signForProject(params: ProjectPath, picture: Picture): Promise<CintooUploadTarget> {
    return this.sign(`${PROJECT}/cover`, params, picture);
  }

  async registerForProject(params: ProjectPath, picture: Picture): Promise<void> {
    await this.http.send('PUT', `${PROJECT}/cover`, { params, json: bodyOf(picture) });
  }

  signForCrop(params: CropPath, picture: Picture): Promise<CintooUploadTarget> {
    return this.sign(`${PROJECT}/crops/{cropId}/cover`, params, picture);
  }

  private async sign(
    path: string,
    params: ProjectPath,
    picture: Picture,
  ): Promise<CintooUploadTarget> {
    const askedAt = Date.now();
    const signed = await this.http.post(path, signedWire, { params, json: bodyOf(picture) });
    const headers = Object.entries(uploadHeadersOf(picture.md5));
    return {
      ...signed.file,
      headers: headers.map(([name, value]) => ({ name, value })),
      expiresAt: isoTime(askedAt + signed.expiresIn * 1000),
    };
  }
}
