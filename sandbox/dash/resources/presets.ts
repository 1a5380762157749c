import { z } from 'zod';
import { firstMatch, type Candidate, type Preset } from '../account/transformations.js';
import type { Api } from '../api.js';
import { read } from '../errors.js';
import { namedColumns, type Dialect } from '../search/criterion.js';
import { lenientSearchRequest, search } from '../search/results.js';
import type { DashState } from '../state.js';
import { envelope, type Envelope } from '../wire.js';

const stepType = z.object({ transformationType: z.enum(['RESIZE', 'CONVERT', 'CROP']) });

/** Dash's own example spells a media type in these three ways, so the presets take turns. */
const spellings: ((mediaType: { type: string; subType: string }) => unknown)[] = [
  (mediaType) => mediaType,
  ({ type, subType }) => ({ type, subtype: subType }),
  ({ type, subType }) => `${type}/${subType}`,
];

export function presetRoutes(api: Api, state: DashState): void {
  const dialect: Dialect<Preset> = {
    comparisons: [],
    // No sort field is known for presets.
    column: namedColumns({}),
    special: {
      APPLICABLE_FOR_ANY_ASSETS(criterion) {
        const { assetIds } = read(z.object({ assetIds: z.array(z.string()) }), criterion);
        const files = assetIds.flatMap((id) => state.assets.get(id)?.files.at(-1) ?? []);
        return ({ candidates }) => files.some((file) => firstMatch(candidates, file));
      },
      HAS_TRANSFORMATION_OF_TYPE(criterion) {
        const { transformationType } = read(stepType, criterion);
        return ({ candidates }) =>
          candidates
            .flatMap((c) => c.transformation)
            .some(({ type }) => type === transformationType);
      },
    },
  };

  function wire({ id, name, candidates }: Preset): Envelope {
    const index = [...state.presets.keys()].indexOf(id);
    const spell = spellings[index % spellings.length];
    const candidateWire = ({ criteria, transformation }: Candidate) => ({
      criteria: criteria.map((test) =>
        'mediaTypes' in test ? { ...test, mediaTypes: test.mediaTypes.map(spell) } : test,
      ),
      transformationTemplate: transformation,
    });
    return envelope({
      id,
      accountId: state.accountId,
      name,
      position: index + 1,
      candidatePresetTransformations: candidates.map(candidateWire),
    });
  }

  api.user('POST', '/preset-transformation-searches', ({ body }) =>
    search(state.presets.values(), read(lenientSearchRequest, body), dialect, wire),
  );
}
