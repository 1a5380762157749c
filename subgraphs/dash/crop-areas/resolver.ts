import { Arg, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { DashAsset } from '../assets/types.js';
import { DashQuery } from '../query.js';
import { DashPreset } from '../transformations/types.js';
import { DashCropArea } from './types.js';

@Resolver(() => DashQuery)
class CropAreaQueryResolver {
  @FieldResolver(() => DashCropArea, { nullable: true, description: 'One saved crop area.' })
  async cropArea(
    @Root() { session }: DashQuery,
    @Arg('cropAreaId', () => ID, { description: "Dash's id for it." }) cropAreaId: string,
  ): Promise<DashCropArea | null> {
    return session.bind(await session.cropAreas.find(cropAreaId));
  }
}

@Resolver(() => DashAsset)
class AssetCropAreasResolver {
  @FieldResolver(() => [DashCropArea], {
    nullable: true,
    description: 'Where presets should crop it. This costs a call for each asset.',
  })
  async cropAreas(@Root() { session, assetId }: DashAsset): Promise<DashCropArea[]> {
    return session.list(await session.cropAreas.summaries(assetId));
  }
}

@Resolver(() => DashCropArea)
class CropAreaResolver {
  @FieldResolver(() => String, {
    nullable: true,
    description: 'A picture of the result, in Base64. In a list, this costs a call for each area.',
  })
  async previewUri(@Root() { session, cropAreaId, preview }: DashCropArea): Promise<string | null> {
    return preview ?? (await session.cropAreas.find(cropAreaId))?.preview ?? null;
  }

  @FieldResolver(() => DashAsset, { nullable: true, description: 'The asset that it crops.' })
  asset(@Root() { session, assetId }: DashCropArea): Promise<DashAsset | null> {
    return session.asset(assetId);
  }

  @FieldResolver(() => DashPreset, { nullable: true, description: 'The preset that it is for.' })
  async preset(@Root() { session, presetId }: DashCropArea): Promise<DashPreset | null> {
    return session.bind(await session.presets.find(presetId));
  }
}

export const cropAreaResolvers = [CropAreaQueryResolver, AssetCropAreasResolver, CropAreaResolver];
