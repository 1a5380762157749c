import { linearToSrgb } from '../scene/color.js';
import type { Angles } from './camera.js';
import { dot, normalize } from './facet.js';
import type { ShadowMap } from './shadows.js';
import type { Surface } from './surface.js';
import { directionOf, toViewDirection, type View } from './view.js';

/**
 * The lights are a warm key over the viewer's left shoulder, a cool sky and a fill from the right.
 */
const KEY = [0.76, 0.72, 0.65];
const SKY = [0.36, 0.38, 0.42];
const FLOOR = [0.17, 0.16, 0.15];
const FILL = [0.1, 0.11, 0.13];

/**
 * Points and lines that have no colour are shaded from `LOW` at the bottom to `HIGH` at the top.
 */
const LOW = [0.04, 0.11, 0.38];
const HIGH = [0.2, 0.62, 0.62];

/** Returns the key light's angles for a camera. */
export function keyAnglesFor({ azimuth, elevation }: Angles): Angles {
  return { azimuth: azimuth - 58, elevation: elevation < 0 ? -52 : 52 };
}

/** Colours keep their values up to here, and brighter ones are eased towards white. */
const KNEE = 0.76;
const SRGB_STEPS = 4095;
const srgbOfStep = Float32Array.from({ length: SRGB_STEPS + 1 }, (_, i) =>
  linearToSrgb(i / SRGB_STEPS),
);

/** Lights every model alike, whatever lights it has of its own, so that a grid of them looks even. */
export class Lighting {
  /** Holds the result of `shade`: sRGB from 0 to 1, and alpha. */
  readonly color = new Float64Array(4);
  private readonly key: Float64Array;
  private readonly fill: Float64Array;
  private readonly up: Float64Array;
  private readonly distance: number;
  private readonly toEye = new Float64Array(3);

  constructor(
    camera: View,
    angles: Angles,
    private readonly shadows: ShadowMap,
    private readonly halfHeight: number,
  ) {
    this.distance = camera.matrix[14];
    const seen = ({ azimuth, elevation }: Angles): Float64Array =>
      Float64Array.from(toViewDirection(camera, directionOf(azimuth, elevation)));
    this.key = seen(keyAnglesFor(angles));
    this.fill = seen({ azimuth: angles.azimuth + 60, elevation: 10 });
    this.up = seen({ azimuth: 0, elevation: 90 });
  }

  /** `skyVisibility` is the fraction of the sky that is not occluded at this point. */
  shade(surface: Surface, skyVisibility: number): void {
    const { color } = this;
    surface.complete();
    color[3] = surface.color[3];
    if (surface.appearance.material.unlit) {
      for (let i = 0; i < 3; i++) color[i] = surface.color[i];
    } else if (surface.hasNormal) {
      this.light(surface, skyVisibility * surface.skyVisibility);
      const peak = Math.max(color[0], color[1], color[2]);
      const eased = peak > KNEE ? (1 - (1 - KNEE) ** 2 / (peak + 1 - 2 * KNEE)) / peak : 1;
      for (let i = 0; i < 3; i++) color[i] *= eased;
    } else {
      this.tint(surface, skyVisibility);
    }
    for (let i = 0; i < 3; i++) {
      color[i] = srgbOfStep[color[i] > 0 ? (Math.min(color[i], 1) * SRGB_STEPS + 0.5) | 0 : 0];
    }
  }

  /**
   * Points and lines have no normals, so depth shows their shape, as does height if they have no
   * colour.
   */
  private tint(
    { facet: { position }, appearance, color: own }: Surface,
    skyVisibility: number,
  ): void {
    const { color, up, distance } = this;
    const beyond = position[2] - distance;
    const rise = (dot(position, up) - distance * up[2]) / this.halfHeight;
    const share = Math.min(Math.max(0.5 + rise / 2, 0), 1);
    const tone = (0.25 + 0.75 * skyVisibility) * (1 - 0.3 * beyond);
    for (let i = 0; i < 3; i++) {
      color[i] =
        tone * (appearance.isUncolored ? LOW[i] + (HIGH[i] - LOW[i]) * share * share : own[i]);
    }
  }

  private light(surface: Surface, skyVisibility: number): void {
    const { color, toEye, key, up } = this;
    const { normal, facet, metallic } = surface;
    for (let i = 0; i < 3; i++) toEye[i] = facet.position[i];
    normalize(toEye, -1);
    const facing = Math.max(dot(normal, toEye), 0);
    const toKey = Math.max(dot(normal, key), 0);
    const isShaded =
      toKey > 0 && facet.drawable.receivesShadows && facet.drawable.mesh.kind === 'polygons';
    const lit = isShaded ? 0.15 + 0.85 * this.shadows.lightAt(facet.position, normal) : 1;
    const direct = toKey * lit * (0.6 + 0.4 * skyVisibility);
    const ambient = 0.2 + 0.8 * skyVisibility;
    const skyward = 0.5 + 0.5 * dot(normal, up);
    const filled = Math.max(dot(normal, this.fill), 0);

    // The highlight is GGX, with the cheap visibility term of Kelemen and Szirmay-Kalos.
    const roughness = Math.min(Math.max(surface.roughness, 0.2), 1);
    const spread = roughness * roughness * roughness * roughness;
    const halfSquared = 2 + 2 * dot(key, toEye);
    const aligned = Math.min(((toKey + facing) * (toKey + facing)) / halfSquared, 1);
    const lobe = aligned * (spread - 1) + 1;
    const highlight = Math.min(spread / (lobe * lobe * halfSquared), 30) * direct;

    // A mirror shows a bright sky over a dark floor, with a horizon that roughness blurs.
    const rise = 2 * facing * dot(normal, up) - dot(toEye, up) + 0.25;
    const mirrored = ambient * (0.46 + (0.44 * rise) / (Math.abs(rise) + roughness * 0.5));
    const edge = (1 - facing) * (1 - facing);
    const grazing = edge * edge * (1 - roughness) * 0.5;

    for (let i = 0; i < 3; i++) {
      const base = surface.color[i];
      const around = FLOOR[i] + (SKY[i] - FLOOR[i]) * skyward + FILL[i] * filled;
      const diffuse = KEY[i] * direct + around * ambient;
      const reflectance = 0.03 + (base - 0.03) * metallic;
      // Rough metal scatters nearly as paint does, and would otherwise show no shape.
      const reflected = mirrored + (diffuse * 0.8 - mirrored) * roughness * roughness * 0.8;
      color[i] =
        base * (1 - metallic) * diffuse +
        (reflectance + (1 - reflectance) * grazing) * reflected +
        reflectance * highlight * KEY[i] +
        surface.emission[i];
    }
  }
}
