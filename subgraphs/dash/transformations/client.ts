import { z } from 'zod';
import type { PageArgs } from '../../../platform/graph/index.js';
import { lookUp } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { allOf, DashClient, type Found, mayHave, type Window } from '../api.js';
import { mediaTypeWire } from '../assets/wire.js';
import { and, type Criterion, not } from '../search/criteria.js';
import type { PresetArgs } from './resolver.js';
import type { DashPreset, DashTransformationCandidate } from './types.js';

export const stepWire = z.object({
  type: z.string(),
  x: z.number().nullish(),
  y: z.number().nullish(),
  width: z.number().nullish(),
  height: z.number().nullish(),
  mediaType: mediaTypeWire.nullish(),
});

/** Dash's examples have nulls among both the criteria and their media types. */
const conditionWire = z
  .object({
    mediaTypes: z.array(mediaTypeWire.nullable()).nullish(),
    isTransparent: z.boolean().nullish(),
  })
  .nullable();

export const candidateWire = z
  .object({
    criteria: z.array(conditionWire),
    transformation: z.array(stepWire).nullish(),
    transformationTemplate: z.array(stepWire).nullish(),
  })
  .transform(
    ({ criteria, transformation, transformationTemplate }): DashTransformationCandidate => ({
      mediaTypes: criteria
        .find((test) => test?.mediaTypes)
        ?.mediaTypes?.filter((type) => type !== null),
      isTransparent: criteria.find((test) => test?.isTransparent != null)?.isTransparent,
      steps: transformation ?? transformationTemplate ?? [],
    }),
  );

const presetWire = z
  .object({
    id: z.string(),
    name: z.string(),
    position: z.number(),
    candidatePresetTransformations: z.array(candidateWire),
  })
  .transform(({ id, candidatePresetTransformations: candidates, ...rest }) => ({
    ...rest,
    presetId: id,
    candidates,
  }));

export type PresetFilter = Omit<PresetArgs, keyof PageArgs>;

export class PresetsClient extends DashClient {
  page(
    { assetIds, withStep, withoutStep }: PresetFilter,
    window: Window,
  ): Promise<Found<Unbound<DashPreset>>> {
    const has = (transformationType: string): Criterion => ({
      type: 'HAS_TRANSFORMATION_OF_TYPE',
      transformationType,
    });
    const criteria: Criterion[] = [
      ...(assetIds ? [{ type: 'APPLICABLE_FOR_ANY_ASSETS' as const, assetIds }] : []),
      ...(withStep ? [has(withStep)] : []),
      ...(withoutStep ? [not(has(withoutStep))] : []),
    ];
    const criterion = criteria.length > 0 ? and(...criteria) : undefined;
    return this.search(
      '/preset-transformation-searches',
      presetWire,
      { criterion, sorts: [] },
      window,
    );
  }

  /** No source shows how to get a preset by id. An account has few, so all are searched. */
  async find(id: string | null | undefined): Promise<Unbound<DashPreset> | null> {
    if (!id) return null;
    const presets = await allOf((window) => this.page({}, window));
    return (
      lookUp(
        presets,
        ({ presetId }) => presetId === id,
        (record) => mayHave(record, 'id', id),
      ) ?? null
    );
  }
}
