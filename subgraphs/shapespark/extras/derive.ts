import { UniqueNames } from '../../../mesh/files.js';
import type {
  Pose,
  StagedCamera,
  StagedLight,
  StagedMaterial,
  StagedModel,
} from '../../../mesh/index.js';
import type { JobWarning } from '../../../platform/jobs/job.js';
import { groupBy } from '../../../platform/values/collections.js';
import { type Extras, type Light, LightType, type Material, type View } from './model.js';

type Triple = [number, number, number];

const DEGREES = 180 / Math.PI;
const lightTypes = { point: LightType.POINT, spot: LightType.SPOT, directional: LightType.SUN };

/**
 * Derives the settings that Shapespark would not read from the model file. Every value is within
 * its range.
 */
export function deriveExtras(model: StagedModel): { extras: Extras; warnings: JobWarning[] } {
  const extras: Extras = {};
  const lights = lightsOf(model.lights);
  if (model.materials.length > 0) extras.materials = model.materials.map(materialOf);
  if (model.cameras.length > 0) extras.views = model.cameras.map(viewOf);
  if (lights.length > 0) extras.lights = lights;
  return { extras, warnings: warningsOf(model) };
}

function materialOf(material: StagedMaterial): Material {
  const { name, emission, slots, maps } = material;
  // Shapespark makes a whole surface glow, which would be wrong where a texture picks out parts.
  const glow = slots.includes('emissive') ? 0 : Math.max(...emission);
  // It glows in its base colour, so a lamp takes the colour of its light.
  const color = glow >= 1 ? emission.map((part) => part / glow) : material.baseColor;
  return {
    name,
    roughness: within(material.roughness, 0, 1),
    // It is never left out, because Shapespark's default of 1 would turn the material to metal.
    metallic: within(material.metallic, 0, 1),
    ...(!slots.includes('baseColor') && { baseColor: colorOf(color) }),
    ...(material.opacity < 1 && { opacity: within(material.opacity, 0, 1) }),
    ...(material.doubleSided && { doubleSided: true }),
    ...(glow > 0 && { emissionStrength: rounded(glow) }),
    ...(maps.roughness && { roughnessTexture: { fileName: maps.roughness } }),
    ...(maps.metallic && { metallicTexture: { fileName: maps.metallic } }),
    ...(maps.height && { bumpTexture: { fileName: maps.height } }),
  };
}

function viewOf(camera: StagedCamera): View {
  return {
    ...(camera.name && { name: camera.name }),
    ...placeOf(camera.pose),
    ...(camera.type === 'perspective' && { fov: within(camera.verticalFov * DEGREES, 1, 179) }),
  };
}

/**
 * Each light gets a type and instances, so that it works whether or not Shapespark finds it in the
 * model. Shapespark's strength has no unit: the brightest sun and lamp get its defaults, and the
 * rest get less.
 */
function lightsOf(all: StagedLight[]): Light[] {
  const brightest = { sun: 0, lamp: 0 };
  const familyOf = ({ type }: StagedLight): 'sun' | 'lamp' =>
    type === 'directional' ? 'sun' : 'lamp';
  const placed = all.filter(({ type }) => type !== 'ambient');
  for (const light of placed) {
    brightest[familyOf(light)] = Math.max(brightest[familyOf(light)], light.intensity);
  }

  const names = new UniqueNames();
  const alike = groupBy(placed, ({ pose, ...settings }) => JSON.stringify(settings));
  return [...alike.values()].map((instances) => {
    const [light] = instances;
    const family = familyOf(light);
    const share = light.intensity > 0 ? light.intensity / brightest[family] : 0;
    const cone = 2 * (light.outerConeAngle ?? Math.PI / 4) * DEGREES;
    return {
      name: names.claim(light.name || 'light'),
      type: lightTypes[light.type as keyof typeof lightTypes],
      strength: rounded(share * (family === 'sun' ? 8 : 25)),
      color: colorOf(light.color),
      ...(light.type === 'spot' && { angle: within(cone, 1, 180) }),
      instances: instances.map(({ pose }) => placeOf(pose)),
    };
  });
}

/** Yaw 0 faces +Y and grows anticlockwise, seen from above. Pitch -90 faces straight down. */
function placeOf(pose: Pose): { position: Triple; rotation: [number, number] } {
  const [x, y, z] = zUp(pose.forward);
  const pitch = Math.atan2(z, Math.hypot(x, y));
  // Facing straight down or up, only the top of the picture tells the heading.
  const isVertical = Math.cos(pitch) < 1e-6;
  const [east, north] = isVertical ? zUp(pose.up).map((part) => part * -Math.sign(z)) : [x, y];
  const yaw = Math.atan2(0 - east, north);
  return {
    position: zUp(pose.position).map(rounded) as Triple,
    rotation: [rounded(yaw * DEGREES), rounded(pitch * DEGREES)],
  };
}

function zUp([x, y, z]: Triple): Triple {
  return [x, -z, y];
}

function warningsOf({ materials, cameras, lights }: StagedModel): JobWarning[] {
  const warnings: JobWarning[] = [];
  const warn = (code: string, items: { name: string }[], sentence: string): void => {
    if (items.length === 0) return;
    const more = items.length > 1 ? ` and ${items.length - 1} more` : '';
    warnings.push({ code, message: `${sentence}: "${items[0].name}"${more}.` });
  };
  for (const slot of ['normal', 'emissive', 'occlusion'] as const) {
    const having = materials.filter(({ slots }) => slots.includes(slot));
    warn('TEXTURES_DROPPED', having, `Shapespark has no setting for a material's ${slot} texture`);
  }
  const flat = cameras.filter(({ type }) => type === 'orthographic');
  warn('GUESSED', flat, 'An orthographic camera becomes a perspective view');
  const ambient = lights.filter(({ type }) => type === 'ambient');
  warn('LIGHTS_DROPPED', ambient, "Shapespark's own ambientLight stands in for an ambient light");
  return warnings;
}

function colorOf(parts: number[]): Triple {
  return parts.map((part) => within(part, 0, 1)) as Triple;
}

function within(value: number, min: number, max: number): number {
  return rounded(Math.min(Math.max(value, min), max));
}

/** Rounds to a tenth of a millimetre, which also clears the noise of 32-bit floats. */
function rounded(value: number): number {
  return Number(value.toFixed(4)) || 0;
}
