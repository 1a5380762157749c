// Reads what an IFC file says of its storeys and elements, apart from their shapes.
import { checkLimit } from '../checks/limits.js';
import { quote } from '../errors.js';
import { listElements } from '../formats/ifc/elements.js';
import type { Records } from '../formats/ifc/records.js';
import type { Building, BuildingElement } from './building.js';
import { Materials } from './materials.js';
import { ProjectUnits } from './project-units.js';
import { Properties } from './properties.js';
import {
  type BuildingContext,
  chooser,
  compareText,
  GLOBAL_ID,
  memoize,
  NAME,
  readText,
  relate,
  type Source,
} from './source.js';
import { listStoreys } from './storeys.js';
import { Structure } from './structure.js';
import { Tally, weigh } from './weight.js';

/** The elements are in the order of `listElements`. Nothing else depends on how records are numbered. */
export function describeBuilding(records: Records, context: BuildingContext): Building {
  const { limits, warnings } = context;
  const source: Source = { records, limits, warnings };
  const ids = listElements(records);
  checkLimit(limits, 'elements', ids.length, 'The IFC file');

  const typesOf = relate(source, 'IfcRelDefinesByType');
  const choose = chooser(source);
  const types = ids.map((id) => choose(typesOf.get(id)));
  const nameOf = memoize((type: number | undefined) => readText(records.argumentsOf(type)[NAME]));
  const units = new ProjectUnits(source);
  const owners = new Set([...ids, ...types.filter((type) => type !== undefined)]);
  const properties = new Properties(source, units, owners);
  const tally = new Tally(limits);
  ids.forEach((id, at) => {
    tally.add(properties.weightOf(id, types[at]));
    tally.add({ values: 0, bytes: weigh(nameOf(types[at])).bytes });
  });

  const materials = new Materials(source, tally);
  const structure = new Structure(source);
  const storeys = listStoreys(source, structure, units.of('LENGTH'));
  const [elementIndex, storeyIndex] = [indexOf(ids), indexOf([...storeys.keys()])];
  const elements = ids.map((id, at): BuildingElement => {
    const values = records.argumentsOf(id);
    return {
      globalId: readText(values[GLOBAL_ID]) ?? '',
      ifcType: records.typeOf(id),
      name: readText(values[NAME]),
      typeName: nameOf(types[at]),
      storey: storeyIndex(structure.storeyOf(id)),
      parent: elementIndex(structure.wholeOf(id)),
      materials: materials.of(id, types[at]),
      ...properties.of(id, types[at]),
    };
  });

  const levels = [...storeys.values()];
  for (const { storey } of elements) if (storey !== null) levels[storey].elementCount++;
  warnOfDuplicates(elements, source);
  return {
    schema: records.schema,
    storeys: levels,
    supertypes: listSupertypes(records, ids),
    elements,
    warnings: warnings.list(),
  };
}

function indexOf(ids: number[]): (id: number | null | undefined) => number | null {
  const indices = new Map(ids.map((id, index) => [id, index]));
  return (id) => indices.get(id ?? -1) ?? null;
}

function listSupertypes(records: Records, ids: number[]): Building['supertypes'] {
  const examples = [...new Map(ids.map((id) => [records.typeOf(id), id]))];
  examples.sort(([a], [b]) => compareText(a, b));
  return Object.fromEntries(examples.map(([type, id]) => [type, records.ancestryOf(id).slice(1)]));
}

function warnOfDuplicates(elements: BuildingElement[], { warnings }: Source): void {
  const seen = new Set<string>();
  for (const { globalId } of elements) {
    if (seen.has(globalId)) {
      warnings.add(
        'GUESSED',
        `Several elements have the GlobalId ${quote(globalId)}. All are kept.`,
      );
    }
    seen.add(globalId);
  }
}
