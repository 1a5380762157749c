import { z } from 'zod';

// Unknown keys are refused, so that a misspelt one cannot pass for a setting that works.
const section = <Shape extends z.ZodRawShape>(shape: Shape) => z.strictObject(shape).partial();
const range = (min: number, max: number) => z.number().min(min).max(max);

const name = z.string().min(1);
const positive = z.number().positive();
const strength = z.number().min(0);
const unit = range(0, 1);
const colour = z.tuple([unit, unit, unit]);
const position = z.tuple([z.number(), z.number(), z.number()]);
const rotation = z.tuple([z.number(), z.number()]);
const fov = range(1, 179);
const hasUniqueNames = (list: { name: string }[]) =>
  new Set(list.map((item) => item.name)).size === list.length;

const texture = section({ importAutoScale: z.boolean(), importGpuCompress: z.boolean() }).extend({
  fileName: name,
});

const material = section({
  roughness: unit,
  metallic: unit,
  bumpScale: range(-0.2, 0.2),
  emissionStrength: strength,
  doubleSided: z.boolean(),
  baseColor: colour,
  opacity: unit,
  opacityForBaking: unit,
  roughnessTexture: texture,
  metallicTexture: texture,
  bumpTexture: texture,
  baseColorTexture: texture.nullable(),
}).extend({ name });

const view = section({
  name: z.string(),
  mode: z.enum(['fps', 'top', 'orbit']),
  fov,
  position,
  target: position,
  distance: positive,
  maxDistance: positive,
  minUpAngle: range(-90, 90),
  maxUpAngle: range(-90, 90),
})
  .extend({ rotation })
  .refine(
    ({ mode = 'fps', position, target, distance }) =>
      mode === 'fps' ? position : target && distance,
    'An fps view needs a position; a top or orbit view needs a target and a distance',
  );

const light = section({
  type: z.enum(['sun', 'spot', 'point', 'area']),
  strength,
  color: colour,
  angle: range(1, 180),
  photometricProfile: name,
  width: range(0.01, 5),
  height: range(0.01, 5),
  size: range(0.01, 0.5),
  instances: z.array(section({ position, rotation })),
})
  .extend({ name })
  .refine(
    ({ type, instances = [] }) =>
      !type ||
      instances.every((at) => (type === 'sun' || at.position) && (type === 'point' || at.rotation)),
    'An instance needs a position unless it is a sun, and a rotation unless it is a point',
  );

const trigger = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('node'), nodeType: name }),
  section({ radius: positive, text: z.string() }).extend({ type: z.literal('sphere'), position }),
  section({ height: positive, text: z.string() }).extend({ type: z.literal('sprite'), position }),
]);

const materialPicker = section({ trigger, triggers: z.array(trigger).min(1) })
  .extend({ name, options: z.array(z.array(z.strictObject({ toReplace: name, toUse: name }))) })
  .refine((picker) => picker.trigger ?? picker.triggers, 'A picker needs a trigger');

const panorama = section({ position, rotation: z.number() }).extend({
  name: z.string().regex(/^[a-z0-9_-]+$/),
  width: z.int().min(100).default(8000),
  height: z.int().min(100).default(4000),
});

export const extrasShape = section({
  materials: z.array(material),
  views: z.array(view),
  autoTour: section({ disabled: z.boolean(), startOnLoad: z.boolean() }),
  camera: section({ fov, exposure: range(-3, 3), autoExposure: z.boolean(), position, rotation }),
  lights: z.array(light).refine(hasUniqueNames, 'Light names must be unique'),
  sky: section({
    strength: range(0, 100),
    color: colour,
    texture: section({ yawRotation: range(0, 360) }).extend({ fileName: name }),
  }).nullable(),
  ambientLight: section({ strength: z.number() }).nullable(),
  ambientOcclusion: section({ intensity: z.number(), distance: positive }).nullable(),
  title: z.string(),
  author: z.string(),
  authorHref: z.string().regex(/^https?:\/\//),
  materialPickers: z.array(materialPicker),
  bake: section({ quality: z.enum(['draft', 'low', 'medium', 'high', 'super']) }),
  panoramas: z.array(panorama).refine(hasUniqueNames, 'Panorama names must be unique'),
});

export type Extras = z.infer<typeof extrasShape>;

/** Lists the textures and light profiles that the archive must hold. */
export function namedFiles({ materials = [], lights = [], sky }: Extras): string[] {
  const textures = materials.flatMap((each) => [
    each.baseColorTexture,
    each.roughnessTexture,
    each.metallicTexture,
    each.bumpTexture,
  ]);
  return [
    ...[...textures, sky?.texture].map((each) => each?.fileName),
    ...lights.map((each) => each.photometricProfile),
  ].filter((path) => path !== undefined);
}

/** Lists the materials and objects that the model should have. */
export function namedParts({ materials = [], materialPickers = [] }: Extras): string[] {
  const picked = materialPickers.flatMap(({ options, trigger, triggers = [] }) => [
    ...options.flat().flatMap(({ toReplace, toUse }) => [toReplace, toUse]),
    ...[trigger, ...triggers].flatMap((each) => (each?.type === 'node' ? [each.nodeType] : [])),
  ]);
  return [...new Set([...materials.map((each) => each.name), ...picked])];
}
