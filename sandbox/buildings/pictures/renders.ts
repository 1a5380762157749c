import type { Design } from '../design/designs.js';
import { allFaces, dot, minus, plus, times, type Element, type Point } from '../design/solids.js';
import { framing, lookAlong } from './rasterize.js';
import { shade, sunlightOn, type Pixels } from './shade.js';

const { abs, cos, max, min, PI, round, sin } = Math;

export const renderSize = { width: 1280, height: 720 };
export const panoramaSize = { width: 2048, height: 1024 };

function mix(from: Point, to: Point, share: number): Point {
  return plus(from, times(minus(to, from), share));
}

function gradient(width: number, height: number, colourAt: (share: number) => Point): Pixels {
  const bytes = Buffer.alloc(width * height * 3);
  for (let y = 0; y < height; y++) {
    bytes.fill(Buffer.from(colourAt(y / height)), y * width * 3, (y + 1) * width * 3);
  }
  return new Uint8ClampedArray(bytes.buffer, bytes.byteOffset, bytes.length);
}

async function toJpeg(pixels: Pixels, width: number, size: typeof renderSize): Promise<Buffer> {
  const { default: sharp } = await import('sharp');
  const raw = { width, height: pixels.length / 3 / width, channels: 3 as const };
  return sharp(pixels, { raw })
    .resize({ ...size, kernel: 'mitchell' })
    .jpeg({ quality: 88 })
    .toBuffer();
}

function render({ style }: Design, elements: Element[], from: Point, sky: Point): Promise<Buffer> {
  // The picture is drawn larger and then scaled down, which smooths the edges.
  const [width, height] = [renderSize.width * 1.5, renderSize.height * 1.5];
  const faces = allFaces(elements);
  const eye = plus([style.width / 2, style.depth / 2, 4], times(from, style.width * 3));
  const camera = framing(lookAlong(eye, times(from, -1), width, height), faces, 0.9);
  const backdrop = gradient(width, height, (share) => mix(sky, [250, 243, 230], share));
  return toJpeg(shade(faces, camera, sunlightOn(faces), backdrop), width, renderSize);
}

/** Renders the building in its grounds, from the south-east. */
export function exteriorRender(design: Design): Promise<Buffer> {
  return render(design, design.elements, [0.55, -0.85, 0.34], [176, 208, 234]);
}

/** Renders the ground floor from above, with its walls cut low to show the rooms. */
export function cutawayRender(design: Design): Promise<Buffer> {
  const cutAt = 1.5;
  const elements = design.elements
    .filter(({ floor }) => floor === 0)
    .map((element) => ({
      ...element,
      solids: element.solids.flatMap((solid) => {
        const room = cutAt - solid.outline[0][2];
        if (element.type === 'Furniture') return [solid];
        return room > 0 ? [{ ...solid, along: [0, 0, min(solid.along[2], room)] as Point }] : [];
      }),
    }));
  return render(design, elements, [0.3, -0.7, 0.75], [214, 222, 228]);
}

/**
 * Renders an equirectangular view from eye height outside the entrance, put together from a cube's
 * sides.
 */
export function entrancePanorama({ style, elements }: Design): Promise<Buffer> {
  const side = 900;
  const faces = allFaces(elements);
  const sunlight = sunlightOn(faces);
  const eye: Point = [style.width / 2 + 1, -style.forecourt, 1.6];
  const axes: Point[] = [
    [1, 0, 0],
    [-1, 0, 0],
    [0, 1, 0],
    [0, -1, 0],
    [0, 0, 1],
    [0, 0, -1],
  ];
  const views = axes.map((axis) => {
    const camera = lookAlong(eye, axis, side, side);
    return { camera, seen: shade(faces, camera, sunlight, new Uint8ClampedArray(side * side * 3)) };
  });

  const [width, height] = [panoramaSize.width * 1.5, panoramaSize.height * 1.5];
  const pixels = gradient(width, height, (share) =>
    share < 0.5
      ? mix([96, 156, 216], [240, 240, 232], (share * 2) ** 2)
      : mix([196, 210, 172], [150, 180, 110], min((share - 0.5) * 16, 1)),
  );
  const toCell = (share: number) => max(min(round((side * (share + 1)) / 2), side - 1), 0);
  for (let y = 0; y < height; y++) {
    const [level, up] = [sin((PI * y) / height), cos((PI * y) / height)];
    for (let x = 0; x < width; x++) {
      const yaw = PI * ((2 * x) / width - 1);
      const ray: Point = [level * sin(yaw), level * cos(yaw), up];
      const flat = abs(ray[0]) > abs(ray[1]) ? 0 : 1;
      const axis = abs(up) > abs(ray[flat]) ? 2 : flat;
      const { camera, seen } = views[axis * 2 + (ray[axis] < 0 ? 1 : 0)];
      const depth = abs(ray[axis]);
      const from =
        (toCell(dot(ray, camera.down) / depth) * side + toCell(dot(ray, camera.right) / depth)) * 3;
      // No surface is pure black, so black marks where the backdrop shows.
      if (seen[from + 2] === 0) continue;
      for (let i = 0; i < 3; i++) pixels[(y * width + x) * 3 + i] = seen[from + i];
    }
  }
  return toJpeg(pixels, width, panoramaSize);
}
