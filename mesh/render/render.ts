// Renders the thumbnail of a model with a software rasteriser.
import { defaultLimits } from '../checks/limits.js';
import { type Warning, Warnings } from '../checks/warnings.js';
import { encodePng, type ImageContext, type Pixels } from '../images/pixels.js';
import { type MeshFile, stemOf } from '../io/files.js';
import {
  budgetWithin,
  type ModelInput,
  readModel,
  type ReadOptions,
} from '../pipeline/read-model.js';
import { type Angles, chooseAngles, frame, guessUp } from './camera.js';
import { Canvas } from './canvas.js';
import { loadAppearances } from './appearances.js';
import { ambientOcclusion } from './occlusion.js';
import { DEFAULT_SIDE, type PictureOptions } from './options.js';
import { Passes } from './passes.js';
import { ShadowMap, GroundShadow } from './shadows.js';
import { boundsOfDrawables, listDrawables, normalizeScene, type RenderScene } from './drawables.js';
import { keyAnglesFor, Lighting } from './lighting.js';
import { Surface } from './surface.js';
import { viewFrom } from './view.js';

export interface Thumbnail {
  /** The file is a PNG, named after the model. */
  file: MeshFile;
  warnings: Warning[];
}

/**
 * Distances are in radii of the model. The camera's suits a portrait lens, and the light's makes
 * its rays nearly parallel.
 */
const CAMERA_DISTANCE = 6;
const LIGHT_DISTANCE = 30;
const GROUND_MAP_SIDE = 192;
const READ_SHARE = 0.5;
/** A scan is thinned to about two points for each pixel of the usual picture. */
const SCAN_POINTS = 500_000;

/** Reads a model and draws it, on the CPU alone. */
export async function renderThumbnail(
  input: ModelInput,
  options: PictureOptions & ReadOptions = {},
): Promise<Thumbnail> {
  const { limits, onProgress = () => undefined } = options;
  const model = await readModel(input, {
    limits,
    budget: budgetWithin(SCAN_POINTS, limits),
    onProgress: (done) => onProgress(done * READ_SHARE),
  });
  const drawables = listDrawables(model.scene);
  const bounds = boundsOfDrawables(drawables);
  const up = model.scene.unitless
    ? (options.sourceUpAxis ?? guessUp(drawables, bounds, model.format))
    : 'Y';
  const context = { limits: { ...defaultLimits, ...limits }, warnings: new Warnings() };
  const pixels = await drawScene(normalizeScene(drawables, bounds, up), options, context, (done) =>
    onProgress(READ_SHARE + done * (1 - READ_SHARE)),
  );
  const { name, bytes } = await encodePng(pixels, `${stemOf(input.name)}.png`);
  onProgress(1);
  return { file: { name, bytes }, warnings: [...model.warnings, ...context.warnings.list()] };
}

async function drawScene(
  scene: RenderScene,
  options: PictureOptions,
  context: ImageContext,
  progress: (share: number) => void,
): Promise<Pixels> {
  const width = options.width ?? options.height ?? DEFAULT_SIDE;
  const height = options.height ?? width;
  const side = Math.max(width, height);
  const samples = side <= 256 ? 4 : side <= 1024 ? 3 : 2;
  const chosen = chooseAngles(scene);
  const angles: Angles = {
    azimuth: options.azimuthDegrees ?? chosen.azimuth,
    elevation: options.elevationDegrees ?? chosen.elevation,
  };
  const camera = frame(
    scene,
    viewFrom(angles.azimuth, angles.elevation, CAMERA_DISTANCE, width * samples, height * samples),
  );
  const appearances = await loadAppearances(scene.drawables, side, context);
  const passes = new Passes(scene, appearances);
  progress(0.2);

  const key = keyAnglesFor(angles);
  const light = viewFrom(key.azimuth, key.elevation, LIGHT_DISTANCE, Math.max(side * 1.5, 512) | 0);
  const shadows = new ShadowMap(passes.shadowCasters(frame(scene, light, 0.97)), camera);
  const solid = passes.solid(camera);
  progress(0.5);

  const surface = new Surface(scene, appearances, camera, samples * samples);
  const lighting = new Lighting(camera, angles, shadows, Math.max(scene.extent[1], 1e-3));
  const canvas = new Canvas(width, height, samples, surface, lighting);
  for (const layer of passes.transparentLayers(solid)) canvas.paint(layer);
  canvas.paint(solid, ambientOcclusion(solid, samples));
  progress(0.8);

  // A model that is flat, or is seen from below, gets no ground shadow.
  const stands = scene.extent[1] > 0.002 && angles.elevation > 0;
  const below = viewFrom(0, -90, LIGHT_DISTANCE, GROUND_MAP_SIDE);
  const ground = stands
    ? new GroundShadow(scene, passes.shadowCasters({ ...below, focal: below.focal * 0.8 }), camera)
    : undefined;
  const background = options.background && [...Buffer.from(options.background.slice(1), 'hex')];
  return canvas.finish(ground, background || undefined);
}
