import { z } from 'zod';
import { contentOf, type Content } from '../../kit/index.js';
import { badRequest } from '../errors.js';
import type { DashState } from '../state.js';
import { mediaTypeOf, type AssetFile } from './asset-file.js';

const pixels = z.int().min(1).max(16_384);
const mediaType = z.object({ type: z.string(), subType: z.string() });
export const rectangle = z.object({
  x: z.int().min(0),
  y: z.int().min(0),
  width: pixels,
  height: pixels,
});

const step = z.discriminatedUnion('type', [
  z.object({ type: z.literal('RESIZE'), width: pixels, height: pixels }),
  z.object({ type: z.literal('CONVERT'), mediaType }),
  rectangle.extend({ type: z.literal('CROP') }),
]);
const criterion = z.discriminatedUnion('type', [
  z.object({ type: z.literal('MATCHES_MEDIA_TYPES'), mediaTypes: z.array(mediaType) }),
  z.object({ type: z.literal('IS_TRANSPARENT'), isTransparent: z.boolean() }),
]);
const candidate = z.object({ criteria: z.array(criterion), transformation: z.array(step) });

export const transformationDescription = z.discriminatedUnion('type', [
  z.object({ type: z.literal('CUSTOM'), candidateTransformations: z.array(candidate) }),
  z.object({ type: z.literal('PRESET'), presetId: z.string() }),
]);

export type Step = z.infer<typeof step>;
export type Candidate = z.infer<typeof candidate>;
export type TransformationDescription = z.infer<typeof transformationDescription>;

export interface Preset {
  id: string;
  name: string;
  candidates: Candidate[];
}

export function presetOf(state: DashState, described: TransformationDescription): Preset | null {
  if (described.type === 'CUSTOM') return null;
  const preset = state.presets.get(described.presetId);
  if (!preset) throw badRequest(`No preset has the id ${described.presetId}`);
  return preset;
}

export function firstMatch(candidates: Candidate[], file: AssetFile): Candidate | undefined {
  const own = mediaTypeOf(file);
  const meets = (test: Candidate['criteria'][number]): boolean =>
    test.type === 'IS_TRANSPARENT'
      ? test.isTransparent === (file.picture?.transparent ?? false)
      : test.mediaTypes.some(
          ({ type, subType }) =>
            ['*', own.type].includes(type) && ['*', own.subType].includes(subType),
        );
  return candidates.find(({ criteria }) => criteria.every(meets));
}

/**
 * Returns the steps for one file. An area saved for the asset and preset replaces the preset's own
 * crop.
 */
export function determineSteps(
  state: DashState,
  described: TransformationDescription,
  assetId: string,
  file: AssetFile,
): Step[] {
  const preset = presetOf(state, described);
  const custom = described.type === 'CUSTOM' ? described.candidateTransformations : [];
  const chosen = firstMatch(preset?.candidates ?? custom, file);
  if (!chosen) throw badRequest('No matching transformation');
  const saved = [...state.cropAreas.values()].findLast(
    (area) => area.assetId === assetId && area.presetId === preset?.id,
  );
  return chosen.transformation.map((own) =>
    own.type === 'CROP' ? { ...own, ...saved?.cropParameters } : own,
  );
}

export async function transform(file: AssetFile, steps: Step[]): Promise<Content> {
  let content = { ...file.content, name: file.filename };
  try {
    for (const each of steps) content = await applyStep(content, each);
  } catch {
    throw badRequest('Transformation failed');
  }
  return content;
}

async function applyStep(content: Content, step: Step): Promise<Content> {
  const { default: sharp } = await import('sharp');
  const image = sharp(await content.bytes());
  if (step.type === 'CONVERT') {
    const format = z.enum(['jpeg', 'png', 'webp', 'gif', 'tiff']).parse(step.mediaType.subType);
    const name = `${content.name.replace(/\.[^.]*$/, '')}.${format === 'jpeg' ? 'jpg' : format}`;
    return contentOf(name, `image/${format}`, await image.toFormat(format).toBuffer());
  }
  const { width, height } = step;
  const changed =
    step.type === 'CROP'
      ? image.extract({ left: step.x, top: step.y, width, height })
      : image.resize({ width, height, fit: 'inside', withoutEnlargement: true });
  return contentOf(content.name, content.mediaType, await changed.toBuffer());
}
