// Writes property sets, quantities and materials. Objects with the same values share one set.
import type { Solid } from '../design/solids.js';
import { type Entities, quoted, real } from './entities.js';
import type { Family, Properties } from './families.js';
import type { Quantities } from './quantities.js';

function nominalValueOf(name: string, value: string | number | boolean): string {
  if (typeof value === 'boolean') return `IFCBOOLEAN(${value ? '.T.' : '.F.'})`;
  if (typeof value === 'number') return `IFCTHERMALTRANSMITTANCEMEASURE(${real(value)})`;
  return `${name === 'Reference' ? 'IFCIDENTIFIER' : 'IFCLABEL'}(${quoted(value)})`;
}

export function propertySet(data: Entities, key: string, name: string, values: Properties): string {
  const properties = Object.entries(values).map(
    ([each, value]: [string, string | number | boolean]) =>
      data.add(`IFCPROPERTYSINGLEVALUE('${each}',$,${nominalValueOf(each, value)},$)`),
  );
  return data.root('IFCPROPERTYSET', key, name, `$,(${properties.join()})`);
}

export function defineProperties(
  data: Entities,
  object: string,
  ifcClass: string,
  values: Properties,
): void {
  const name = `Pset_${ifcClass}Common`;
  const key = name + JSON.stringify(values);
  data.relate(
    'IFCRELDEFINESBYPROPERTIES',
    key,
    object,
    data.once(key, () => propertySet(data, key, name, values)),
  );
}

export function defineQuantities(
  data: Entities,
  object: string,
  ifcClass: string,
  values: Quantities,
): void {
  const name = `Qto_${ifcClass}BaseQuantities`;
  const quantities = Object.entries(values).map(([each, value]) => {
    const kind = each.endsWith('Area') ? 'AREA' : each.endsWith('Volume') ? 'VOLUME' : 'LENGTH';
    return `IFCQUANTITY${kind}('${each}',$,$,${real(value)},$)`;
  });
  const key = name + quantities.join();
  const set = data.once(key, () => {
    const members = quantities.map((quantity) => data.add(quantity));
    return data.root('IFCELEMENTQUANTITY', key, name, `$,'BaseQuantities',(${members.join()})`);
  });
  data.relate('IFCRELDEFINESBYPROPERTIES', key, object, set);
}

/** A type is made of its family's layers, or else of the finishes of its solids. */
export function materialOf(
  data: Entities,
  typeName: string,
  { layers }: Family,
  solids: Solid[],
): { key: string; id: string } {
  const material = (name: string): string => data.add(`IFCMATERIAL(${quoted(name)},$,$)`);
  if (layers) {
    const parts = layers.map(([name, thickness]) =>
      data.append(`IFCMATERIALLAYER(${material(name)},${real(thickness)},$,${quoted(name)},$,$,$)`),
    );
    return {
      key: typeName,
      id: data.append(`IFCMATERIALLAYERSET((${parts.join()}),${quoted(typeName)},$)`),
    };
  }
  const names = [...new Set(solids.map(({ finish }) => finish.name))];
  if (names.length === 1) return { key: names[0], id: material(names[0]) };
  const parts = names.map((name) =>
    data.append(`IFCMATERIALCONSTITUENT(${quoted(name)},$,${material(name)},$,$)`),
  );
  return {
    key: typeName,
    id: data.append(`IFCMATERIALCONSTITUENTSET(${quoted(typeName)},$,(${parts.join()}))`),
  };
}
