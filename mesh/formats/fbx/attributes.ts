import type { Warnings } from '../../checks/warnings.js';
import { quote } from '../../errors.js';
import { rotation } from '../../geometry/matrix.js';
import { clampUnit } from '../../scene/color.js';
import type { Rgb } from '../../scene/material.js';
import { type Camera, createNode, type Light, type SceneNode } from '../../scene/scene.js';
import type { FbxObject } from './objects.js';

const RADIANS = Math.PI / 180;
const MILLIMETRES_PER_INCH = 25.4;
const LIGHT_TYPES = ['point', 'directional', 'spot'] as const;

export interface FileInfo {
  metresPerUnit: number;
  fromBlender: boolean;
  warnings: Warnings;
}

/**
 * Returns a camera or a light in a node of its own. FBX points cameras along +X and lights along
 * -Y, and rotating the model's node to match would rotate its children too.
 */
export function readAttribute(source: FbxObject, name: string, file: FileInfo): SceneNode[] {
  if (source.subtype === 'Camera') {
    const camera = readCamera(source, name, file);
    return [createNode({ name, camera, matrix: rotation([0, 1, 0], -Math.PI / 2) })];
  }
  if (source.subtype === 'Light') {
    const light = readLight(source, name, file);
    return [createNode({ name, light, matrix: rotation([1, 0, 0], -Math.PI / 2) })];
  }
  return [];
}

function readCamera(source: FbxObject, name: string, file: FileInfo): Camera {
  const positive = (property: string, fallback: number): number => {
    const value = source.number(property, 0);
    return value > 0 ? value : fallback;
  };
  const near = positive('NearPlane', 10) * file.metresPerUnit;
  const far = Math.max(positive('FarPlane', 4000) * file.metresPerUnit, near * 2);
  const aspectRatio = positive('AspectWidth', 320) / positive('AspectHeight', 200);
  if (source.number('CameraProjectionType', 0) === 1) {
    // Blender writes the width in metres. Autodesk's programs count in widths of 30 units.
    const halfWidth = positive('OrthoZoom', 1) * (file.fromBlender ? 0.5 : 15 * file.metresPerUnit);
    const halfHeight = halfWidth / aspectRatio;
    return { name, near, far, type: 'orthographic', halfWidth, halfHeight };
  }

  const slopeOf = (property: string): number =>
    Math.tan((Math.min(positive(property, 40), 179) * RADIANS) / 2);
  const filmHeight = positive('FilmHeight', 0.612);
  // `ApertureMode` chooses among both angles, the horizontal, the vertical and the focal length.
  const slopes = [
    slopeOf('FieldOfViewY'),
    (slopeOf('FieldOfView') * filmHeight) / positive('FilmWidth', 0.816),
    slopeOf('FieldOfView'),
    (filmHeight * MILLIMETRES_PER_INCH) / 2 / positive('FocalLength', 35),
  ];
  const verticalFov = 2 * Math.atan(slopes[source.number('ApertureMode', 2)] ?? slopes[2]);
  return { name, near, far, type: 'perspective', verticalFov, aspectRatio };
}

function readLight(source: FbxObject, name: string, { warnings }: FileInfo): Light {
  const type = LIGHT_TYPES[source.number('LightType', 0)] as Light['type'] | undefined;
  if (!type) {
    warnings.add('UNSUPPORTED_CONTENT', `The area light ${quote(name)} becomes a point light.`);
  }
  const light: Light = {
    name,
    type: type ?? 'point',
    color: source.vector('Color', 1).map(clampUnit) as Rgb,
    intensity: Math.max(source.number('Intensity', 100) / 100, 0),
  };
  if (type !== 'spot') return light;
  const halfAngle = (property: string, fallback: number): number =>
    (clampUnit(source.number(property, fallback) / 180) * Math.PI) / 2;
  return {
    ...light,
    innerConeAngle: halfAngle('InnerAngle', 0),
    outerConeAngle: halfAngle('OuterAngle', 45),
  };
}
