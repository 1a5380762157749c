import type { Limits } from '../checks/limits.js';
import type { Warnings } from '../checks/warnings.js';
import type { Drain } from '../io/byte-writer.js';
import type { Companions } from '../io/companions.js';
import type { MeshFile } from '../io/files.js';
import type { MeshOptions } from '../options.js';
import type { Inventory } from '../scene/inventory.js';
import type { TextureSlot } from '../scene/material.js';
import type { Scene } from '../scene/scene.js';

interface Context {
  warnings: Warnings;
  limits: Limits;
  /** Tells how much of this step is done, from 0 to 1. */
  progress: (fraction: number) => void;
}

export interface ReadContext extends Context {
  /** The model's path among its companions. */
  name: string;
  companions: Companions;
}

export interface WriteContext extends Context {
  /** The main file's name, extension included. */
  name: string;
  /** Asks for text, where the format has both forms. */
  ascii: boolean;
  /** The scene has been through these already; the writer sees to those that its format `takes`. */
  options: MeshOptions;
  /** Of the scene that the writer is given. */
  inventory: Inventory;
  /**
   * A writer that never looks back may pass the main file's start to this, and return the rest. It
   * must then let the event loop turn between pieces, so that a signal can be heard.
   */
  drain?: Drain;
  /** A writer that can tell what its files hold without parsing them passes the way to do so. */
  provideScene: (scene: () => Scene) => void;
}

/**
 * After a reader, `readModel` refuses a scene that is empty, cyclic or past the limits, and a mesh
 * with an index out of range, a layer of the wrong length or a position that is not finite.
 */
export type Reader = (bytes: Uint8Array, context: ReadContext) => Scene | Promise<Scene>;

/**
 * Returns the main file first. Before a writer, `writeModel` warns of all that the format's `holds`
 * and `textureSlots` lack, takes out such lines, points and textures, bakes such skins, morphs,
 * smoothing groups and texture transforms, and fills in zero normals.
 */
export type Writer = (scene: Scene, context: WriteContext) => MeshFile[] | Promise<MeshFile[]>;

/** Another file that a model names. */
export interface Reference {
  /** The ways in which it is named, of which the first that leads to a file counts. */
  paths: string[];
  /** What that file names in turn, relative to itself. */
  parts?: Reference[];
  /** True for a material library that was found by the model's own name. */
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
  /** Those of lines and points. */
  | 'normalsWithoutFaces'
  /** Metallic and roughness factors. */
  | 'pbr'
  | 'points'
  | 'skins'
  | 'smoothingGroups'
  | 'tangents'
  | 'textureTransforms'
  | 'uvs'
  /** More than one. */
  | 'uvSets'
  | 'vertexColors'
  /** A mesh's `attributes`, other than those of a skin. */
  | 'vertexData';

export interface Format {
  /** As people write it, for messages. */
  label: string;
  /** In lower case, with the dot. The first is the one that we write. */
  extensions: string[];
  mediaType: string;
  /** Parsers load on first use, so the table costs its importer nothing. */
  loadReader?: () => Promise<Reader>;
  loadWriter?: () => Promise<Writer>;
  /** For a format whose files may name others. */
  loadLister?: () => Promise<Lister>;
  /** True if a file declares neither a unit nor an up axis. */
  unitless?: boolean;
  /** What the writer keeps. */
  holds?: Feature[];
  textureSlots?: TextureSlot[];
  /** Of the options that only some formats can follow, those that this one can. */
  takes?: ('ascii' | 'compression' | 'outputUnit' | 'outputUpAxis' | 'webp')[];
  /** The unit and up axis that the writer brings a scene to by itself, unless it is told another. */
  frame?: Pick<MeshOptions, 'outputUnit' | 'outputUpAxis'>;
}
