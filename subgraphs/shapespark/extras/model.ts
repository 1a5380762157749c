// Defines the shapes and ranges of extras.json: https://github.com/shapespark/api#extrasjson-format
// Every key is optional here. What must be present depends on other keys and on the 3D model, and
// is checked in rules.ts, so that one problem never hides another.
import { z } from 'zod';
import { urlName } from '../names.js';

export enum ViewMode {
  FPS = 'fps',
  TOP = 'top',
  ORBIT = 'orbit',
}

export enum LightType {
  SUN = 'sun',
  SPOT = 'spot',
  POINT = 'point',
  AREA = 'area',
}

export enum TriggerType {
  NODE = 'node',
  SPHERE = 'sphere',
  SPRITE = 'sprite',
}

export enum BakeQuality {
  DRAFT = 'draft',
  LOW = 'low',
  MEDIUM = 'medium',
  HIGH = 'high',
  SUPER = 'super',
}

/**
 * For these keys null switches something off. For any other key, null is the same as leaving it
 * out.
 */
export const nullableKeys = ['sky', 'ambientLight', 'ambientOcclusion', 'baseColorTexture'];

const section = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.strictObject(shape, 'Expected an object').partial();
const listOf = <Item extends z.ZodType>(item: Item) => z.array(item, 'Expected a list');
const oneOf = <Values extends Record<string, string>>(values: Values) =>
  z.enum(values, `Expected one of ${Object.values(values).join(', ')}`);
const range = (min: number, max: number) => {
  const expected = `Expected a number from ${min} to ${max}`;
  return z.number(expected).min(min, expected).max(max, expected);
};

const flag = z.boolean('Expected true or false');
const text = z.string('Expected text');
const name = text.min(1, 'Expected a name');
const number = z.number('Expected a number');
const positive = number.positive('Expected a number above 0');
const strength = number.min(0, 'Expected a number of at least 0');
const unit = range(0, 1);
const color = z.tuple([unit, unit, unit], 'Expected [red, green, blue], linear and from 0 to 1');
const position = z.tuple([number, number, number], 'Expected [x, y, z]');
const rotation = z.tuple([number, number], 'Expected [yaw, pitch]');
const fov = range(1, 179);
const pixels = z.int('Expected a whole number').min(100, 'Expected at least 100');

const texture = section({ fileName: name, importAutoScale: flag, importGpuCompress: flag });

const material = section({
  name,
  roughness: unit,
  roughnessTexture: texture,
  metallic: unit,
  metallicTexture: texture,
  bumpTexture: texture,
  bumpScale: range(-0.2, 0.2),
  emissionStrength: strength,
  doubleSided: flag,
  baseColor: color,
  baseColorTexture: texture.nullable(),
  opacity: unit,
  opacityForBaking: unit,
});

const view = section({
  name: text,
  mode: oneOf(ViewMode),
  rotation,
  fov,
  position,
  target: position,
  distance: positive,
  maxDistance: positive,
  minUpAngle: range(-90, 90),
  maxUpAngle: range(-90, 90),
});

const light = section({
  name,
  type: oneOf(LightType),
  strength,
  color,
  angle: range(1, 180),
  photometricProfile: text.regex(/\.ies$/i, 'Expected the path of an .ies file'),
  width: range(0.01, 5),
  height: range(0.01, 5),
  size: range(0.01, 0.5),
  instances: listOf(section({ position, rotation })),
});

const trigger = section({
  type: oneOf(TriggerType),
  nodeType: name,
  position,
  radius: positive,
  height: positive,
  text,
});

const materialPicker = section({
  name,
  options: listOf(listOf(section({ toReplace: name, toUse: name }))),
  trigger,
  triggers: listOf(trigger),
});

export const extrasModel = section({
  title: text,
  author: text,
  authorHref: text.regex(/^https?:\/\//, 'Expected a link that starts with http:// or https://'),
  materials: listOf(material),
  views: listOf(view),
  autoTour: section({ disabled: flag, startOnLoad: flag }),
  camera: section({ fov, exposure: range(-3, 3), autoExposure: flag, position, rotation }),
  lights: listOf(light),
  sky: section({
    strength: range(0, 100),
    color,
    texture: section({ fileName: name, yawRotation: range(0, 360) }),
  }).nullable(),
  ambientLight: section({ strength: number }).nullable(),
  ambientOcclusion: section({ intensity: number, distance: positive }).nullable(),
  materialPickers: listOf(materialPicker),
  bake: section({ quality: oneOf(BakeQuality) }),
  panoramas: listOf(
    section({
      name: text.pipe(urlName),
      position,
      rotation: number,
      width: pixels,
      height: pixels,
    }),
  ),
});

export type Extras = z.infer<typeof extrasModel>;
export type Material = z.infer<typeof material>;
export type View = z.infer<typeof view>;
export type Light = z.infer<typeof light>;
export type Trigger = z.infer<typeof trigger>;
export type MaterialPicker = z.infer<typeof materialPicker>;
