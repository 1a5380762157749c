// The unit and up axis that a conversion uses for a format that declares neither.
import type { Warnings } from '../checks/warnings.js';
import { formats, isScanFormat, type MeshFormat } from '../formats/table.js';
import type { LengthUnit } from '../operations/units.js';
import type { MeshOptions } from '../options.js';

export interface Route {
  /** This is absent for a scene that was built or merged. */
  from?: MeshFormat;
  to: MeshFormat;
  /** This is true if the scene's numbers are as its source had them, in no known unit. */
  isUnitless: boolean;
}

const UNIT_NAMES: Partial<Record<LengthUnit, string>> = {
  METER: 'metres',
  MILLIMETER: 'millimetres',
};

/**
 * To and from 3MF, a file with no unit is in millimetres with Z up, as every slicer takes it. On
 * any other route it is in the scene's metres with Y up, except that XYZ has Z up wherever an
 * axis matters. The caller's own options come first.
 */
export function withDefaultUnits(given: MeshOptions, { from, to, isUnitless }: Route): MeshOptions {
  if (isUnitless && to === 'THREE_MF') {
    const { sourceUnit = 'MILLIMETER', sourceUpAxis = 'Z' } = given;
    return { ...given, sourceUnit, sourceUpAxis };
  }
  if (from === 'THREE_MF' && formats[to].unitless) {
    const { outputUnit = 'MILLIMETER', outputUpAxis = 'Z' } = given;
    return { ...given, outputUnit, outputUpAxis };
  }
  const usualUpAxis = from && formats[from].usualUpAxis;
  if (isUnitless && usualUpAxis && (!formats[to].unitless || given.outputUpAxis))
    return { ...given, sourceUpAxis: given.sourceUpAxis ?? usualUpAxis };
  return given;
}

/**
 * Gives one warning if a unit is assumed or dropped where that often surprises: most STL files are
 * in millimetres, whereas OBJ and PLY files have no usual unit. A scan may be in feet, and a
 * cloud that goes to LAS may already have Z up.
 */
export function warnOfUnits(given: MeshOptions, route: Route, warnings: Warnings): void {
  const { from, to, isUnitless } = route;
  const used = withDefaultUnits(given, route);
  const describe = (unit: LengthUnit = 'METER', up = 'Y'): string =>
    `${UNIT_NAMES[unit]}, with ${up} up`;

  if (isUnitless && !given.sourceUnit) {
    const isDoubtful = from === 'STL' || isScanFormat(from) || isScanFormat(to);
    if (!given.outputUnit && to !== 'THREE_MF' && (!isDoubtful || formats[to].unitless)) return;
    const source = from ? formats[from].label : 'The source';
    warnings.add(
      'GUESSED',
      `${source} names no unit, so its numbers are taken as ${describe(used.sourceUnit, used.sourceUpAxis)}. If they are not, convert it with the options sourceUnit and sourceUpAxis (--source-unit, --source-up-axis).`,
    );
  } else if (formats[to].unitless && !given.outputUnit && (to === 'STL' || from === 'THREE_MF')) {
    warnings.add(
      'UNIT_DROPPED',
      `${formats[to].label} cannot hold a unit. Its numbers are written in ${describe(used.outputUnit, used.outputUpAxis)}. The options outputUnit and outputUpAxis (--output-unit, --output-up-axis) choose others.`,
    );
  }
}
