// The contract between the engine and a file format. A format supplies a reader, a writer or both,
// and declares what its writer keeps. Each format has one entry in table.ts.
import type { Limits } from '../checks/limits.js';
import type { Warnings } from '../checks/warnings.js';
import type { Drain } from '../io/byte-writer.js';
import type { Companions } from '../io/companions.js';
import type { MeshFile, Pieces } from '../io/files.js';
import type { PointCollector } from '../operations/point-collector.js';
import type { MeshOptions } from '../options.js';
import type { Inventory } from '../scene/inventory.js';
import type { TextureSlot } from '../scene/material.js';
import type { Scene } from '../scene/scene.js';

interface Context {
  warnings: Warnings;
  limits: Limits;
  /** Reports how much of this step is done, from 0 to 1. */
  progress: (fraction: number) => void;
}

export interface ReadContext extends Context {
  /** This is the model's path among its companions. */
  name: string;
  companions: Companions;
  /** Takes warnings of what a scene has no place for. Only a conversion loses it, and gives them. */
  dropped: Warnings;
}

export interface WriteContext extends Context {
  /** This is the main file's name, with its extension. */
  name: string;
  /** If true, a format that has both a text and a binary form is written as text. */
  ascii: boolean;
  /**
   * The options are already applied to the scene, except those that the format `takes` for its
   * writer.
   */
  options: MeshOptions;
  /** This lists the contents of the scene that the writer is given. */
  inventory: Inventory;
  /**
   * A writer that never revises its output may stream the start of the main file to this, and
   * return the rest. It must then yield to the event loop between pieces, so that signals are
   * handled.
   */
  drain?: Drain;
  /** A writer that can tell what its files hold, without parsing them, passes that scene to this. */
  onScene?: (scene: Scene) => void;
}

/**
 * A reader turns a file into a scene. It need not validate the result: `readModel` refuses a scene
 * that is empty, cyclic or past the limits, and a mesh with an index out of range, a layer of the
 * wrong length or a position that is not finite.
 */
export type Reader = (bytes: Uint8Array, context: ReadContext) => Scene | Promise<Scene>;

/**
 * A scan may be larger than memory, so its reader takes the file in pieces and hands its points to
 * a collector. `readModel` makes the scene.
 */
export type ScanReader = (
  file: Pieces,
  points: PointCollector,
  context: ReadContext,
) => Tones | Promise<Tones>;

/** Says what the colours and intensities that a scan's reader has written stand for. */
export interface Tones {
  /** This is the value of full red, green or blue. It is 0 if the scan has no colour. */
  fullColor: number;
  /** These are the intensities of black and white. If absent, they follow from the points. */
  intensityRange?: [number, number];
}

/**
 * A writer turns a scene into files, with the main file first. Before calling it, `writeModel`
 * warns of whatever the format's `holds` and `textureSlots` lack. It removes such lines, points and
 * textures, bakes such skins, morph targets, smoothing groups and texture transforms, and fills in
 * zero normals.
 */
export type Writer = (scene: Scene, context: WriteContext) => MeshFile[] | Promise<MeshFile[]>;

/** A reference is another file that a model names. */
export interface Reference {
  /** These are the ways to read its name. The first that leads to a file counts. */
  paths: string[];
  /** These are the files that it names in turn, relative to itself. */
  parts?: Reference[];
  /** This is true for a material library that was found by the model's own name. */
  isNamedAfterModel?: boolean;
}

export type ListContext = Pick<ReadContext, 'name' | 'companions' | 'limits' | 'warnings'>;

export type Lister = (
  bytes: Uint8Array,
  context: ListContext,
) => Reference[] | Promise<Reference[]>;

export type Feature =
  | 'animation'
  | 'cameras'
  | 'hierarchy'
  | 'lights'
  | 'lines'
  | 'materials'
  | 'materialExtensions'
  | 'metadata'
  | 'morphs'
  | 'nodeFlags'
  | 'normals'
  /** Lines and points keep their normals. */
  | 'normalsWithoutFaces'
  /** Materials keep their metallic and roughness factors. */
  | 'pbr'
  | 'points'
  | 'skins'
  | 'smoothingGroups'
  | 'tangents'
  | 'textureTransforms'
  | 'uvs'
  /** A mesh keeps more than one UV set. */
  | 'uvSets'
  | 'vertexColors'
  /** A mesh keeps its `attributes`, other than those of a skin. */
  | 'vertexData';

export interface Format {
  /** Messages call the format by this name. */
  label: string;
  /** Extensions are in lower case, with the dot. The first is the one that we write. */
  extensions: string[];
  mediaType: string;
  /** Parsers load on first use, so the table costs its importer nothing. */
  loadReader?: () => Promise<Reader>;
  /** A format of laser scans has this in place of `loadReader`, and holds no faces. */
  loadScanReader?: () => Promise<ScanReader>;
  loadWriter?: () => Promise<Writer>;
  /** This is true if a file in the format is not taken for a model, as nothing reads it. */
  writeOnly?: boolean;
  /** Only a format whose files may name other files has a lister. */
  loadLister?: () => Promise<Lister>;
  /** This is true if a file declares neither a unit nor an up axis. */
  unitless?: boolean;
  /** Nearly every file of this format has this axis up, though none declares it. */
  usualUpAxis?: 'Z';
  /** These are the features that the writer keeps. Any other that a scene has causes a warning. */
  holds?: Feature[];
  textureSlots?: TextureSlot[];
  /** Some options apply only to certain formats. These are the ones that this format supports. */
  takes?: ('ascii' | 'compression' | 'outputUnit' | 'outputUpAxis' | 'webp')[];
  /**
   * The writer itself converts a scene to this unit and up axis, unless the options name others.
   */
  frame?: Pick<MeshOptions, 'outputUnit' | 'outputUpAxis'>;
}
