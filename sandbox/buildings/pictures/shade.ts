import { dot, plus, rgbOf, times, unit, type Face, type Point } from '../design/solids.js';
import { framing, inView, lookAlong, rasterize, type Camera, type Raster } from './rasterize.js';

const { max, min } = Math;
const towardsSun = unit([-0.5, -0.62, 0.72]);
const shadowMapSide = 1400;
/** This bias, in metres, keeps a surface from shadowing itself in the shadow map. */
const shadowLift = 0.09;

export interface Sunlight extends Raster {
  camera: Camera;
}

/** Each pixel takes three bytes. */
export type Pixels = Uint8ClampedArray;

export function sunlightOn(faces: Face[]): Sunlight {
  const aimed = lookAlong(
    times(towardsSun, 600),
    times(towardsSun, -1),
    shadowMapSide,
    shadowMapSide,
  );
  const camera = framing(aimed, faces, 0.99);
  return { camera, ...rasterize(faces, camera) };
}

/** Computes the shading terms that are constant over a face. */
function surfaceOf({ normal, finish }: Face, sun: Camera, eye: Point) {
  const [red, green, blue] = rgbOf(finish);
  const sky = 0.64 + 0.06 * normal[2] + 0.04 * normal[0] - 0.03 * normal[1];
  const direct = 0.47 * max(dot(normal, towardsSun), 0);
  const [fromSunX, fromSunY, fromSunZ] = inView(sun, plus(eye, times(normal, shadowLift)));
  return {
    red,
    green,
    blue,
    sky,
    direct,
    fromSunX,
    fromSunY,
    fromSunZ,
    glossy: finish.glossy === true,
    upright: normal[2] < 0.1,
  };
}

/** Draws the faces over `pixels`, in warm sun and cool shade, with a faint line at each edge. */
export function shade(faces: Face[], camera: Camera, sunlight: Sunlight, pixels: Pixels): Pixels {
  const { faceNumbers, nearness } = rasterize(faces, camera);
  const { eye, width, height, focalLength, centre } = camera;
  const { camera: sun, nearness: shadowMap } = sunlight;
  const surfaces = faces.map((face) => surfaceOf(face, sun, eye));
  const forSun = (axis: Point): Point => inView(sun, plus(sun.eye, axis));
  const step = times(camera.right, 1 / focalLength);
  const sunStep = forSun(step);

  for (let y = 0; y < height; y++) {
    const ray = plus(
      plus(camera.forward, times(camera.down, (y - centre[1]) / focalLength)),
      times(step, -centre[0]),
    );
    const sunRay = forSun(ray);
    for (let x = 0, at = y * width; x < width; x++, at++) {
      const number = faceNumbers[at];
      if (number === 0) continue;
      const surface = surfaces[number - 1];
      const depth = 1 / nearness[at];

      let direct = surface.direct;
      if (direct > 0) {
        const own = 1 / (surface.fromSunZ + depth * (sunRay[2] + x * sunStep[2]));
        const u =
          sun.centre[0] +
          sun.focalLength * own * (surface.fromSunX + depth * (sunRay[0] + x * sunStep[0]));
        const v =
          sun.centre[1] +
          sun.focalLength * own * (surface.fromSunY + depth * (sunRay[1] + x * sunStep[1]));
        const cell = (v | 0) * shadowMapSide + (u | 0);
        const [across, below] = [u - (u | 0), v - (v | 0)];
        const upper =
          (shadowMap[cell] > own ? 0 : 1 - across) + (shadowMap[cell + 1] > own ? 0 : across);
        const lower =
          (shadowMap[cell + shadowMapSide] > own ? 0 : 1 - across) +
          (shadowMap[cell + shadowMapSide + 1] > own ? 0 : across);
        direct *= upper + below * (lower - upper);
      }

      const altitude = eye[2] + depth * (ray[2] + x * step[2]);
      let sky = surface.upright ? surface.sky * min(0.9 + altitude * 0.04, 1.06) : surface.sky;
      const edged =
        x > 0 && y > 0 && (faceNumbers[at - 1] !== number || faceNumbers[at - width] !== number);
      if (edged && !isFlush(faces, faceNumbers, nearness, at, width)) sky *= 0.82;
      const glint = surface.glossy ? 14 + min(altitude, 18) * 2 + direct * 60 : 0;
      pixels[at * 3] = surface.red * (sky * 0.96 + direct * 1.1) + glint;
      pixels[at * 3 + 1] = surface.green * (sky + direct) + glint;
      pixels[at * 3 + 2] = surface.blue * (sky * 1.1 + direct * 0.78) + glint;
    }
  }
  return pixels;
}

/** Tells whether a pixel's neighbours only continue its surface, as the pieces of one wall do. */
function isFlush(
  faces: Face[],
  numbers: Uint16Array,
  nearness: Float32Array,
  at: number,
  width: number,
): boolean {
  const { normal, finish } = faces[numbers[at] - 1];
  const other = numbers[at - 1] === numbers[at] ? at - width : at - 1;
  if (numbers[other] === 0) return false;
  const neighbour = faces[numbers[other] - 1];
  const ratio = nearness[other] / nearness[at];
  return (
    neighbour.finish === finish &&
    dot(neighbour.normal, normal) > 0.99 &&
    ratio > 0.99 &&
    ratio < 1.01
  );
}
