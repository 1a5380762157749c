import type { XmlElement } from '../../io/xml-element.js';
import { clampUnit } from '../../scene/color.js';
import type { Rgb } from '../../scene/material.js';
import type { Camera, Light } from '../../scene/scene.js';
import { parseNumber, readFinite } from './numbers.js';
import { describeNamed, nameOf } from './extras.js';

const RADIANS = Math.PI / 180;
const LIGHT_TYPES = ['point', 'spot', 'directional', 'ambient'] as const;

function positive(parent: XmlElement | undefined, name: string): number | undefined {
  const value = parseNumber(parent?.descendant(name)?.text) ?? 0;
  return value > 0 ? value : undefined;
}

export function readCamera(element: XmlElement, metresPerUnit: number): Camera {
  const name = nameOf(element);
  const optics = element.child('optics', 'technique_common');
  const near = (positive(optics, 'znear') ?? 0.1) * metresPerUnit;
  const stated = (positive(optics, 'zfar') ?? 0) * metresPerUnit;
  const far = stated > near ? stated : undefined;
  const ratio = positive(optics, 'aspect_ratio');

  // Either kind of camera gives its width, its height or both. The ratio supplies a missing one.
  if (optics?.child('orthographic')) {
    const [x, y] = [positive(optics, 'xmag'), positive(optics, 'ymag')];
    const halfHeight = (y ?? (x ?? 1) / (ratio ?? 1)) * metresPerUnit;
    const halfWidth = x ? x * metresPerUnit : halfHeight * (ratio ?? 1);
    return { name, near, far, type: 'orthographic', halfWidth, halfHeight };
  }
  const [x, y] = ['xfov', 'yfov'].map((field) => {
    const degrees = positive(optics, field);
    return degrees && Math.tan((Math.min(degrees, 179) * RADIANS) / 2);
  });
  const verticalFov = 2 * Math.atan(y ?? (x ?? 0.5) / (ratio ?? 1));
  return { name, near, far, type: 'perspective', verticalFov, aspectRatio: x && y ? x / y : ratio };
}

export function readLight(element: XmlElement): Light {
  const common = element.child('technique_common');
  const type = LIGHT_TYPES.find((name) => common?.child(name)) ?? 'point';
  const color = common?.descendant('color');
  // The colour carries the strength: a channel may be far above 1.
  const [r = 1, g = 1, b = 1] = readFinite(color);
  const strength = Math.max(r, g, b, 1);
  const light: Light = {
    name: nameOf(element),
    type,
    color: [r, g, b].map((part) => clampUnit(part / strength)) as Rgb,
    intensity: strength * (positive(element.child('extra'), 'intensity') ?? 1),
  };
  if (type !== 'spot') return light;
  const angle = Math.min(positive(common, 'falloff_angle') ?? 180, 180);
  return { ...light, innerConeAngle: 0, outerConeAngle: (angle * RADIANS) / 2 };
}

const field = (name: string, value: number | undefined): string =>
  value === undefined ? '' : `<${name}>${value}</${name}>`;

/** COLLADA requires a far plane, so a camera without one gets this. */
const DEFAULT_FAR = 1e6;

export function describeCamera(camera: Camera, id: string): string {
  const { open, extra } = describeNamed('camera', id, camera.name);
  const lens =
    camera.type === 'perspective'
      ? field('yfov', camera.verticalFov / RADIANS) + field('aspect_ratio', camera.aspectRatio)
      : field('xmag', camera.halfWidth) + field('ymag', camera.halfHeight);
  const range = field('znear', camera.near) + field('zfar', camera.far ?? DEFAULT_FAR);
  const optics = `<technique_common><${camera.type}>${lens}${range}</${camera.type}></technique_common>`;
  return `${open}<optics>${optics}</optics>\n${extra}</camera>\n`;
}

export function describeLight(light: Light, id: string): string {
  const { open, extra } = describeNamed('light', id, light.name);
  const { type, outerConeAngle = Math.PI / 4 } = light;
  const color = `<color>${light.color.map((part) => part * light.intensity).join(' ')}</color>`;
  const falloff = type === 'spot' ? field('falloff_angle', (outerConeAngle * 2) / RADIANS) : '';
  return `${open}<technique_common><${type}>${color}${falloff}</${type}></technique_common>\n${extra}</light>\n`;
}
