import { defaultLimits } from '../checks/limits.js';
import { type Warning, Warnings } from '../checks/warnings.js';
import { encodePng, type ImageContext, type Pixels } from '../images/pixels.js';
import { type MeshFile, stemOf } from '../io/files.js';
import { type ModelInput, readModel, type ReadOptions } from '../pipeline/read-model.js';
import { type Angles, chooseAngles, frame, guessUp } from './camera.js';
import { Canvas } from './canvas.js';
import { loadFinishes } from './finishes.js';
import { ambientOcclusion } from './occlusion.js';
import { DEFAULT_SIDE, type PictureOptions } from './options.js';
import { Passes } from './passes.js';
import { CastShadows, GroundShadow } from './shadows.js';
import { boundsOfProps, listProps, setStage, type Stage } from './stage.js';
import { keyAnglesFor, Studio } from './studio.js';
import { Surface } from './surface.js';
import { viewFrom } from './view.js';

export interface Thumbnail {
  /** A PNG, named after the model. */
  file: MeshFile;
  warnings: Warning[];
}

/** In radii of the model. The camera's is that of a portrait lens; a light's rays are nearly parallel. */
const CAMERA_DISTANCE = 6;
const LIGHT_DISTANCE = 30;
const GROUND_MAP_SIDE = 192;
const READ_SHARE = 0.5;

/** Reads a model and draws it, on the CPU alone. */
export async function renderThumbnail(
  input: ModelInput,
  options: PictureOptions & ReadOptions = {},
): Promise<Thumbnail> {
  const { limits, onProgress = () => undefined } = options;
  const model = await readModel(input, {
    limits,
    onProgress: (done) => onProgress(done * READ_SHARE),
  });
  const props = listProps(model.scene);
  const bounds = boundsOfProps(props);
  // Most STL files are made for printers, whose beds lie across Z.
  const up = model.scene.unitless
    ? (options.sourceUpAxis ?? guessUp(props, bounds, model.format === 'STL' ? 'Z' : 'Y'))
    : 'Y';
  const context = { limits: { ...defaultLimits, ...limits }, warnings: new Warnings() };
  const pixels = await drawStage(setStage(props, bounds, up), options, context, (done) =>
    onProgress(READ_SHARE + done * (1 - READ_SHARE)),
  );
  const { name, bytes } = await encodePng(pixels, `${stemOf(input.name)}.png`);
  onProgress(1);
  return { file: { name, bytes }, warnings: [...model.warnings, ...context.warnings.list()] };
}

async function drawStage(
  stage: Stage,
  options: PictureOptions,
  context: ImageContext,
  progress: (share: number) => void,
): Promise<Pixels> {
  const width = options.width ?? options.height ?? DEFAULT_SIDE;
  const height = options.height ?? width;
  const side = Math.max(width, height);
  const samples = side <= 256 ? 4 : side <= 1024 ? 3 : 2;
  const chosen = chooseAngles(stage);
  const angles: Angles = {
    azimuth: options.azimuthDegrees ?? chosen.azimuth,
    elevation: options.elevationDegrees ?? chosen.elevation,
  };
  const camera = frame(
    stage,
    viewFrom(angles.azimuth, angles.elevation, CAMERA_DISTANCE, width * samples, height * samples),
  );
  const finishes = await loadFinishes(stage.props, side, context);
  const passes = new Passes(stage, finishes);
  progress(0.2);

  const key = keyAnglesFor(angles);
  const light = viewFrom(key.azimuth, key.elevation, LIGHT_DISTANCE, Math.max(side * 1.5, 512) | 0);
  const shadows = new CastShadows(passes.shadowCasters(frame(stage, light, 0.97)), camera);
  const solid = passes.solid(camera);
  progress(0.5);

  const surface = new Surface(stage, finishes, camera, samples * samples);
  const studio = new Studio(camera, angles, shadows, Math.max(stage.extent[1], 1e-3));
  const canvas = new Canvas(width, height, samples, surface, studio);
  for (const layer of passes.seeThrough(solid)) canvas.paint(layer);
  canvas.paint(solid, ambientOcclusion(solid, samples));
  progress(0.8);

  // What is flat on the floor, or seen from under it, casts no shadow there.
  const stands = stage.extent[1] > 0.002 && angles.elevation > 0;
  const below = viewFrom(0, -90, LIGHT_DISTANCE, GROUND_MAP_SIDE);
  const ground = stands
    ? new GroundShadow(stage, passes.shadowCasters({ ...below, focal: below.focal * 0.8 }), camera)
    : undefined;
  const background = options.background && [...Buffer.from(options.background.slice(1), 'hex')];
  return canvas.finish(ground, background || undefined);
}
