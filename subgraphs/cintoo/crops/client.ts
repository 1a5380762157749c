import { z } from 'zod';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { PROJECT, type ProjectPath } from '../routes.js';
import { auditFields, optionalText } from '../wire.js';
import type { CintooCrop } from './types.js';

const CROPS = `${PROJECT}/crops`;
const CROP = `${CROPS}/{cropId}`;

const recordWire = z.object({
  ...auditFields,
  id: z.string(),
  name: z.string(),
  workzoneId: z.string(),
  thumbnailBlobName: optionalText,
});

/** The fields of the view stand beside the others. */
const viewWire = z
  .object({
    crop: z.string(),
    actualCrop: z.string(),
    rotation: z.string(),
    cameraType: z.string(),
    cameraState: z.string(),
    scan: z.string(),
    layers: optionalText,
    oview: z.number().nullish(),
    settings: optionalText,
  })
  .transform(({ crop, actualCrop, ...rest }) => ({
    view: { ...rest, box: crop, cameraBox: actualCrop },
  }));

const cropWire = z.intersection(recordWire, viewWire);

export type CropPath = ProjectPath & { cropId: string };
type CropFields = Pick<CintooCrop, 'workzoneId' | 'name' | 'view' | 'thumbnailBlobName'>;

function bodyOf({ workzoneId, name, view, thumbnailBlobName }: CropFields): object {
  const { box, cameraBox, ...rest } = view;
  return { ...rest, crop: box, actualCrop: cameraBox, workzoneId, name, thumbnailBlobName };
}

export class CropsClient {
  constructor(private readonly http: VendorHttp) {}

  list(params: ProjectPath): Promise<Records<Unbound<CintooCrop>>> {
    return this.http.get(CROPS, recordsOf(cropWire), { params });
  }

  get(params: CropPath, options?: { fresh: true }): Promise<Unbound<CintooCrop>> {
    return this.http.get(CROP, cropWire, { ...options, params });
  }

  create(params: ProjectPath, crop: CropFields): Promise<Unbound<CintooCrop>> {
    return this.http.post(CROPS, cropWire, { params, json: bodyOf(crop) });
  }

  /** Cintoo erases whatever a PUT leaves out, so the rest is read and sent back. */
  async update(params: CropPath, changes: Partial<CropFields>): Promise<Unbound<CintooCrop>> {
    const current = await this.get(params, { fresh: true });
    return this.http.put(CROP, cropWire, { params, json: bodyOf({ ...current, ...changes }) });
  }

  async delete(params: CropPath): Promise<void> {
    await this.http.send('DELETE', CROP, { params });
  }
}
