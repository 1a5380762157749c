import { clampUnit } from '../../scene/color.js';
import type { Rgb } from '../../scene/material.js';
import type { Camera, Light } from '../../scene/scene.js';
import type { JsonObject } from './document.js';
import type { Json } from './json.js';

export function readCamera(json: Json): Camera {
  const name = json.text('name');
  const isFlat = json.text('type') === 'orthographic';
  const lens = json.child(isFlat ? 'orthographic' : 'perspective');
  const range = { name, near: lens.number('znear', 0.1), far: lens.optionalNumber('zfar') };
  return isFlat
    ? {
        ...range,
        type: 'orthographic',
        halfWidth: lens.number('xmag', 1),
        halfHeight: lens.number('ymag', 1),
      }
    : {
        ...range,
        type: 'perspective',
        verticalFov: lens.number('yfov', 0.8),
        aspectRatio: lens.optionalNumber('aspectRatio'),
      };
}

export function readLight(json: Json): Light {
  const type = json.text('type');
  if (type !== 'point' && type !== 'spot' && type !== 'directional') {
    throw json.expected('type', 'point, spot or directional');
  }
  const light: Light = {
    name: json.text('name'),
    type,
    color: (json.numbers('color', 3) ?? [1, 1, 1]) as Rgb,
    intensity: json.number('intensity', 1),
    range: json.optionalNumber('range'),
  };
  if (type === 'spot') {
    light.innerConeAngle = json.child('spot').number('innerConeAngle', 0);
    light.outerConeAngle = json.child('spot').number('outerConeAngle', Math.PI / 4);
  }
  return light;
}

/** Other formats allow values that glTF does not, so each is brought into range. */
const positive = (value: number | undefined): number | undefined =>
  value !== undefined && value > 0 && value < Infinity ? value : undefined;

export function describeCamera(camera: Camera): JsonObject {
  const { type, near, far = 0 } = camera;
  const name = camera.name || undefined;
  if (camera.type === 'perspective') {
    const znear = positive(near) ?? 0.01;
    const yfov = Math.min(positive(camera.verticalFov) ?? 0.8, 3.14);
    const zfar = far > znear ? positive(far) : undefined;
    return {
      name,
      type,
      perspective: { yfov, aspectRatio: positive(camera.aspectRatio), znear, zfar },
    };
  }
  const znear = positive(near) ?? 0;
  const [xmag, ymag] = [camera.halfWidth, camera.halfHeight].map(
    (half) => positive(Math.abs(half)) ?? 1,
  );
  const zfar = (far > znear ? positive(far) : undefined) ?? znear * 2 + 10_000;
  return { name, type, orthographic: { xmag, ymag, znear, zfar } };
}

export function describeLight(light: Light): JsonObject {
  const brightest = Math.max(...light.color, 1);
  const outerConeAngle = Math.min(positive(light.outerConeAngle) ?? Math.PI / 4, Math.PI / 2);
  const innerConeAngle = Math.min(positive(light.innerConeAngle) ?? 0, outerConeAngle * 0.999);
  return {
    name: light.name || undefined,
    type: light.type,
    color: light.color.map((part) => clampUnit(part / brightest)),
    intensity: positive(light.intensity * brightest) ?? 0,
    range: light.type === 'directional' ? undefined : positive(light.range),
    spot: light.type === 'spot' ? { innerConeAngle, outerConeAngle } : undefined,
  };
}
