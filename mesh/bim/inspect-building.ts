// Adds the storeys and classes of an IFC file to the report on a model.
import type { Warning } from '../checks/warnings.js';
import { MeshError } from '../errors.js';
import { inspect, type Inspection, reportScene } from '../inspect/inspect.js';
import type { ModelInput } from '../pipeline/read-model.js';
import { createScene } from '../scene/scene.js';
import type { Building } from './building.js';
import { readBuilding } from './read-building.js';
import { compareText } from './source.js';

export interface BuildingSummary extends Pick<Building, 'schema' | 'storeys'> {
  elementCount: number;
  /** This counts the elements that reach no storey. */
  withoutStoreyCount: number;
  /** These are the exact classes, by name. */
  classes: { ifcType: string; elementCount: number }[];
}

export interface BuildingInspection extends Inspection {
  /** This is absent unless the model is IFC. */
  building?: BuildingSummary;
}

/**
 * Inspects a model of any format. An IFC file is reported if either its shapes or its elements can
 * be, with a warning for the other. A caller that has read the `building` may pass it.
 */
export async function inspectWithBuilding(
  input: ModelInput,
  { listLimit, building }: { listLimit?: number; building?: Building } = {},
): Promise<BuildingInspection> {
  const shapes = await inspect(input, { listLimit }).catch(keepMeshError);
  const isFailure = shapes instanceof MeshError;
  if (isFailure && shapes.code !== 'NO_GEOMETRY') throw shapes;
  if (!isFailure && shapes.report.format !== 'IFC') return shapes;

  const read = building ?? (await readBuilding(input).catch(keepMeshError));
  if (!isFailure) {
    if (!(read instanceof MeshError)) return withBuilding(shapes, read);
    return { ...shapes, warnings: [...shapes.warnings, asWarning(read)] };
  }
  // A file with nothing in it fails as an empty model of any other format does.
  if (read instanceof MeshError) throw read.code === 'LIMIT_EXCEEDED' ? read : shapes;
  if (!building && read.elements.length + read.storeys.length === 0) throw shapes;
  const report = await reportScene(createScene({}), 'IFC');
  return withBuilding({ report, warnings: [asWarning(shapes)] }, read);
}

function withBuilding({ report, warnings }: Inspection, building: Building): BuildingInspection {
  const { schema, storeys, elements } = building;
  const counts = new Map<string, number>();
  for (const { ifcType } of elements) counts.set(ifcType, (counts.get(ifcType) ?? 0) + 1);
  const classes = [...counts]
    .sort(([a], [b]) => compareText(a, b))
    .map(([ifcType, elementCount]) => ({ ifcType, elementCount }));
  const withoutStoreyCount = elements.filter(({ storey }) => storey === null).length;
  // Both readings warn of a zip that holds several models.
  const said = new Set(warnings.map(({ message }) => message));
  return {
    report,
    building: { schema, elementCount: elements.length, withoutStoreyCount, storeys, classes },
    warnings: [...warnings, ...building.warnings.filter(({ message }) => !said.has(message))],
  };
}

function keepMeshError(error: unknown): MeshError {
  if (error instanceof MeshError) return error;
  throw error;
}

function asWarning({ message }: MeshError): Warning {
  return { code: 'ELEMENT_SKIPPED', message };
}
