// Finds the IFC file in an input and reads what it says of its elements. No shape is built.
import { checkLimit, defaultLimits } from '../checks/limits.js';
import { Warnings } from '../checks/warnings.js';
import { MeshError, quote } from '../errors.js';
import type { Records } from '../formats/ifc/records.js';
import { formats } from '../formats/table.js';
import type { MeshFile } from '../io/files.js';
import { findModel } from '../pipeline/find-model.js';
import type { ModelInput, ReadOptions } from '../pipeline/read-model.js';
import type { Building } from './building.js';
import { describeBuilding } from './describe-building.js';
import type { BuildingContext } from './source.js';

export interface OpenedBuilding extends BuildingContext {
  records: Records;
  /** This is the input itself, or the IFC file inside it if that was a zip. */
  file: MeshFile;
}

/** Opens an IFC file, or a zip that holds one. Throws a `MeshError` for anything else. */
export async function openBuilding(
  input: ModelInput,
  options: ReadOptions = {},
): Promise<OpenedBuilding> {
  const limits = { ...defaultLimits, ...options.limits };
  const warnings = new Warnings();
  if (!input.pieces)
    checkLimit(limits, 'bytes', input.bytes.length, `The file ${quote(input.name)}`);
  const { file, format } = await findModel(input, [], limits, warnings);
  if (format !== 'IFC') {
    throw new MeshError(
      'UNSUPPORTED',
      `Only IFC describes a building's elements, and ${quote(file.name)} is ${formats[format].label}.`,
    );
  }
  // The schemas are 6 MB of code, which no other format should wait for.
  const { Records } = await import('../formats/ifc/records.js');
  return { records: new Records(file.bytes, limits), file, limits, warnings };
}

/** Reads the storeys and elements of an IFC file, with every property and quantity in SI. */
export async function readBuilding(
  input: ModelInput,
  options: ReadOptions = {},
): Promise<Building> {
  const opened = await openBuilding(input, options);
  options.onProgress?.(0.4);
  const building = describeBuilding(opened.records, opened);
  options.onProgress?.(1);
  return building;
}
