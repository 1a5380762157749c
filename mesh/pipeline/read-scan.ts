// Makes a scene of a laser scan: one cloud, in its own colours or else in greys.
import type { ReadContext, ScanReader, Tones } from '../formats/format.js';
import { type MeshFile, piecesOf, stemOf } from '../io/files.js';
import type { PointCollector } from '../operations/point-collector.js';
import { clampUnit, srgbToLinear } from '../scene/color.js';
import { createMesh, type Layer } from '../scene/mesh.js';
import { createNode, createScene, type Scene } from '../scene/scene.js';

const LEVELS = 65_535;
/** A few reflectors are far brighter than all else, so this share of the points may be white. */
const GLARE = 0.01;
const GLARE_SAMPLES = 10_000;

export async function readScan(
  file: MeshFile,
  read: ScanReader,
  points: PointCollector,
  context: ReadContext,
): Promise<Scene> {
  const scale = await read(piecesOf(file), points, context);
  if (points.unplaced > 0)
    context.warnings.add('REPAIRED', `${points.unplaced} points with no position were left out.`);

  const { positions, tones, normals, thinned } = points.finish();
  const name = stemOf(file.name);
  const mesh = createMesh({
    name,
    kind: 'points',
    positions,
    colors: toColors(tones, scale),
    normals: normals && { mapping: 'controlPoint', size: 3, values: normals },
  });
  return createScene({ roots: [createNode({ name, meshes: [mesh] })], thinned });
}

/** Turns each point's red, green, blue and intensity into a linear colour, in place. */
function toColors(tones: Float32Array, { fullColor, intensityRange }: Tones): Layer | undefined {
  const [black, white] = intensityRange ?? rangeOfIntensity(tones);
  if (fullColor === 0 && !(white > black)) return undefined;
  const linear = new Float32Array(LEVELS + 1).map((_, i) => srgbToLinear(i / LEVELS));
  const linearOf = (share: number): number => linear[(clampUnit(share) * LEVELS + 0.5) | 0];
  const perColor = 1 / fullColor;
  for (let at = 0; at < tones.length; at += 4) {
    if (fullColor > 0 && !Number.isNaN(tones[at])) {
      tones[at] = linearOf(tones[at] * perColor);
      tones[at + 1] = linearOf(tones[at + 1] * perColor);
      tones[at + 2] = linearOf(tones[at + 2] * perColor);
    } else {
      const grey = (tones[at + 3] - black) / (white - black);
      tones[at] = tones[at + 1] = tones[at + 2] = linearOf(Number.isNaN(grey) ? 0.5 : grey);
    }
    tones[at + 3] = 1;
  }
  return { mapping: 'controlPoint', size: 4, values: tones };
}

/** Scanners use anything from 8 to 16 bits of an intensity, so its range is taken from a sample. */
function rangeOfIntensity(tones: Float32Array): [number, number] {
  const count = tones.length / 4;
  const length = Math.min(count, GLARE_SAMPLES);
  const sample = new Float32Array(length)
    .map((_, i) => tones[Math.floor((i * count) / length) * 4 + 3])
    .filter(Number.isFinite)
    .sort();
  const black = Math.min(sample[0], 0);
  const white = sample[Math.floor(sample.length * (1 - GLARE))];
  return [black, white > black ? white : sample[sample.length - 1]];
}
