import { z } from 'zod';
import type { AssetAction, Caller } from '../account/permissions.js';
import type { CropArea } from '../account/records.js';
import { rectangle } from '../account/transformations.js';
import type { Api } from '../api.js';
import { badRequest, found, read } from '../errors.js';
import type { DashState } from '../state.js';
import { envelope, patch } from '../wire.js';

const newArea = z.object({
  presetId: z.string(),
  cropParameters: rectangle,
  previewUri: z.string(),
});
const areaPatch = z.object({
  cropParameters: rectangle.nullish(),
  previewUri: z.string().nullish(),
});

export function cropAreaRoutes(api: Api, state: DashState): void {
  const { cropAreas } = state;

  function cropArea(caller: Caller, id: string, action: AssetAction): CropArea {
    const area = found(cropAreas.get(id), 'Crop area');
    caller.asset(area.assetId, action);
    return area;
  }

  api.user('GET', '/assets/:id/saved-crop-area-summaries', ({ caller, id }) => {
    const asset = caller.asset(id);
    return [...cropAreas.values()]
      .filter(({ assetId }) => assetId === asset.id)
      .map(({ previewUri, ...summary }) => envelope(summary));
  });

  api.user('POST', '/assets/:id/saved-crop-areas', ({ caller, id, body }) => {
    const assetId = caller.asset(id, 'EDIT_ASSET').id;
    const area = { id: state.newId(), assetId, ...read(newArea, body) };
    if (!state.presets.has(area.presetId))
      throw badRequest(`No preset has the id ${area.presetId}`);
    cropAreas.set(area.id, area);
    return envelope(area);
  });

  api.user('GET', '/asset-saved-crop-areas/:id', ({ caller, id }) =>
    envelope(cropArea(caller, id, 'VIEW_ASSET')),
  );

  api.user('PATCH', '/asset-saved-crop-areas/:id', ({ caller, id, body }) =>
    envelope(patch(cropArea(caller, id, 'EDIT_ASSET'), read(areaPatch, body))),
  );

  api.user('DELETE', '/asset-saved-crop-areas/:id', ({ caller, id }) => {
    cropAreas.delete(cropArea(caller, id, 'EDIT_ASSET').id);
  });
}
