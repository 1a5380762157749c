import { z } from 'zod';
import type { InputFields } from '../../../platform/graph/index.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { DashClient, enveloped } from '../api.js';
import type { DashCreateCropAreaInput, DashUpdateCropAreaInput } from './mutations.js';
import type { DashCropArea } from './types.js';

const areaWire = z
  .object({
    id: z.string(),
    assetId: z.string(),
    presetId: z.string(),
    cropParameters: z.object({
      x: z.number(),
      y: z.number(),
      width: z.number(),
      height: z.number(),
    }),
    previewUri: z.string().nullish(),
  })
  .transform(({ id, previewUri, ...rest }) => ({ ...rest, cropAreaId: id, preview: previewUri }));

export class CropAreasClient extends DashClient {
  summaries(id: string): Promise<Records<Unbound<DashCropArea>>> {
    return this.http.get('/assets/{id}/saved-crop-area-summaries', recordsOf(enveloped(areaWire)), {
      params: { id },
    });
  }

  find(id: string): Promise<Unbound<DashCropArea> | null> {
    return this.http.find('/asset-saved-crop-areas/{id}', enveloped(areaWire), {
      params: { id },
    });
  }

  create(
    id: string,
    json: InputFields<DashCreateCropAreaInput, 'assetId'>,
  ): Promise<Unbound<DashCropArea>> {
    return this.http.post('/assets/{id}/saved-crop-areas', enveloped(areaWire), {
      params: { id },
      json,
    });
  }

  update(
    id: string,
    json: InputFields<DashUpdateCropAreaInput, 'cropAreaId'>,
  ): Promise<Unbound<DashCropArea>> {
    return this.http.patch('/asset-saved-crop-areas/{id}', enveloped(areaWire), {
      params: { id },
      json,
    });
  }

  async delete(id: string): Promise<void> {
    await this.http.send('DELETE', '/asset-saved-crop-areas/{id}', { params: { id } });
  }
}
