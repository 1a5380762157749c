import { cross, dot, minus, unit, type Face, type Point } from '../design/solids.js';

const { ceil, max, min } = Math;
const near = 0.1;

export interface Camera {
  eye: Point;
  right: Point;
  down: Point;
  forward: Point;
  /** This and the remaining fields are in pixels. */
  focalLength: number;
  /** This is where the line of sight meets the picture. */
  centre: [x: number, y: number];
  width: number;
  height: number;
}

/**
 * Holds, for each pixel, the nearest face (counted from 1; 0 is none) and the inverse of its depth.
 */
export interface Raster {
  faceNumbers: Uint16Array;
  nearness: Float32Array;
}

/** Makes a camera with a field of view of 90° across. */
export function lookAlong(eye: Point, direction: Point, width: number, height: number): Camera {
  const forward = unit(direction);
  const right = unit(cross(forward, forward[0] || forward[1] ? [0, 0, 1] : [0, 1, 0]));
  return {
    eye,
    right,
    down: cross(forward, right),
    forward,
    focalLength: width / 2,
    centre: [width / 2, height / 2],
    width,
    height,
  };
}

export function inView({ eye, right, down, forward }: Camera, point: Point): Point {
  const offset = minus(point, eye);
  return [dot(offset, right), dot(offset, down), dot(offset, forward)];
}

/** Zooms and shifts the lens until the faces take up `fill` of the picture. */
export function framing(camera: Camera, faces: Face[], fill: number): Camera {
  let [left, right, top, bottom] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const { corners } of faces) {
    for (const corner of corners) {
      const seen = inView(camera, corner);
      left = min(left, seen[0] / seen[2]);
      right = max(right, seen[0] / seen[2]);
      top = min(top, seen[1] / seen[2]);
      bottom = max(bottom, seen[1] / seen[2]);
    }
  }
  const { width, height } = camera;
  const focalLength = fill * min(width / (right - left), height / (bottom - top));
  return {
    ...camera,
    focalLength,
    centre: [
      (width - focalLength * (left + right)) / 2,
      (height - focalLength * (top + bottom)) / 2,
    ],
  };
}

function clipToFront(corners: Point[]): Point[] {
  if (corners.every((corner) => corner[2] >= near)) return corners;
  return corners.flatMap((a, i) => {
    const b = corners[(i + 1) % corners.length];
    const t = (near - a[2]) / (b[2] - a[2]);
    const crossing: Point[] =
      t > 0 && t < 1 ? [[a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1]), near]] : [];
    return a[2] >= near ? [a, ...crossing] : crossing;
  });
}

/**
 * Draws the faces into a z-buffer. Faces are convex, so each row of one is a single run between two
 * edges.
 */
export function rasterize(faces: Face[], camera: Camera): Raster {
  const { eye, width, height, focalLength, centre } = camera;
  const faceNumbers = new Uint16Array(width * height);
  const nearness = new Float32Array(width * height);
  const starts = new Float64Array(height);
  const ends = new Float64Array(height);

  faces.forEach(({ corners, normal }, index) => {
    const distance = dot(normal, minus(corners[0], eye));
    if (distance >= 0) return;
    const points = clipToFront(corners.map((corner) => inView(camera, corner))).map((seen) => [
      centre[0] + (focalLength * seen[0]) / seen[2],
      centre[1] + (focalLength * seen[1]) / seen[2],
    ]);
    let [top, bottom] = [height, 0];
    points.forEach((a, i) => {
      const b = points[(i + 1) % points.length];
      const from = max(ceil(min(a[1], b[1])), 0);
      const to = min(ceil(max(a[1], b[1])), height);
      const slope = (b[0] - a[0]) / (b[1] - a[1]);
      // Anticlockwise on the screen, an edge that runs down is on the left.
      const edge = b[1] > a[1] ? starts : ends;
      for (let y = from; y < to; y++) edge[y] = a[0] + (y - a[1]) * slope;
      top = min(top, from);
      bottom = max(bottom, to);
    });

    // On a plane, inverse depth is linear in the pixel's coordinates.
    const perX = dot(normal, camera.right) / (focalLength * distance);
    const perY = dot(normal, camera.down) / (focalLength * distance);
    const atOrigin = dot(normal, camera.forward) / distance - perX * centre[0] - perY * centre[1];
    for (let y = top; y < bottom; y++) {
      const end = min(ceil(ends[y]), width);
      for (let x = max(ceil(starts[y]), 0); x < end; x++) {
        const value = atOrigin + perX * x + perY * y;
        if (value <= nearness[y * width + x]) continue;
        nearness[y * width + x] = value;
        faceNumbers[y * width + x] = index + 1;
      }
    }
  });
  return { faceNumbers, nearness };
}
