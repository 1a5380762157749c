// A lineage says what a file was made from, and a making says how, so that it can be made again.
// These shapes are stored as JSON: a field may be added, but never renamed.
import type { MeshFormat } from '../../mesh/files.js';
import type { MeshOptions } from '../../mesh/options.js';

/** A file to read again. At a vendor, it stands for its asset's current version. */
export interface Ingredient {
  id: string;
  assetId?: string;
  /** Where it was, which decides who may be told that it has gone. */
  projectIds: string[];
  /** For a file that the gateway holds, the caller that made it. */
  owner?: string;
}

export interface ConversionStep {
  format: MeshFormat;
  options: MeshOptions;
  /** The companions that were given. The others are looked for again. */
  companions: Ingredient[];
}

export interface Making {
  origin: Ingredient;
  /** Each converts the result of the one before. */
  conversions: ConversionStep[];
}
