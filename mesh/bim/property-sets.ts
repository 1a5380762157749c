// Reads property sets and quantity sets. Each record is read once, however many others share it.
import { checkLimit } from '../checks/limits.js';
import type { Value } from '../formats/ifc/values.js';
import type { ElementProperty } from './building.js';
import { predefinedSets } from './predefined-sets.js';
import type { Reading, ValueReader } from './property-values.js';
import { follow, memoize, NAME, readName, type Source } from './source.js';
import { sumWeights, Tally, weigh, type Weight } from './weight.js';

const COMPLEX = 'A complex property of the IFC file';

/** A complex property is kept as a tree until it is weighed, since its parts may be shared. */
interface Member extends Reading, Weight {
  name: string;
  parts: Member[] | null;
}

export interface PropertySet extends Weight {
  /** This is empty if the set has no name. */
  name: string;
  list: 'properties' | 'quantities';
  members: Member[];
}

export class SetReader {
  private readonly members = new Map<number, Member | null>();
  /** What is read belongs to some element, so this refuses an oversized file before all is read. */
  private readonly tally: Tally;

  constructor(
    private readonly source: Source,
    private readonly reader: ValueReader,
  ) {
    this.tally = new Tally(source.limits);
  }

  /** Returns null for a record that holds no properties, as some in a type's list of sets do. */
  readonly read = memoize((id: number): PropertySet | null => {
    const { records, warnings } = this.source;
    const [type, values] = [records.typeOf(id), records.argumentsOf(id)];
    const name = readName(values[NAME]);
    if (type === 'IfcPropertySet') return this.gather(name, 'properties', id, values[4]);
    if (type === 'IfcElementQuantity') return this.gather(name, 'quantities', id, values[5]);
    const attributes = predefinedSets.get(type);
    if (!attributes) {
      warnings.add('UNSUPPORTED_CONTENT', `Each ${type} among the property sets is left out.`);
      return null;
    }
    const members = attributes
      .filter(({ position }) => (values[position] ?? null) !== null)
      .map((it) => simple(it.name, this.reader.measure(values[it.position], null, it.kind)));
    return setOf(name || type, 'properties', members);
  });

  /** Makes a set of the properties that an argument of `owner` lists. */
  gather(name: string, list: PropertySet['list'], owner: number, ids: Value): PropertySet | null {
    return setOf(name, list, this.readMembers(owner, ids, 0));
  }

  private readMembers(owner: number, ids: Value, depth: number): Member[] {
    checkLimit(this.source.limits, 'depth', depth, COMPLEX);
    const members: Member[] = [];
    for (const id of follow(this.source, owner, ids)) {
      let member = this.members.get(id);
      if (member === undefined) this.members.set(id, (member = this.readMember(id, depth)));
      if (member) members.push(member);
    }
    return members;
  }

  private readMember(id: number, depth: number): Member | null {
    const { records, limits, warnings } = this.source;
    const [type, values] = [records.typeOf(id), records.argumentsOf(id)];
    const name = readName(values[0]);
    if (type === 'IfcComplexProperty' || type === 'IfcPhysicalComplexQuantity') {
      const parts = this.readMembers(id, values[type === 'IfcComplexProperty' ? 3 : 2], depth + 1);
      if (parts.length === 0) return simple(name, { value: null, unit: null });
      const weight = weighUnder(`${name}.`, parts);
      checkLimit(limits, 'propertyValues', weight.values, COMPLEX);
      return { name, value: null, unit: null, parts, ...weight };
    }
    const reading = this.reader.read(id, values);
    if (!reading) {
      warnings.add('UNSUPPORTED_CONTENT', `Each ${type} among the properties is left out.`);
      return null;
    }
    const member = simple(name, reading);
    this.tally.add(member);
    return member;
  }
}

function simple(name: string, { value, unit }: Reading): Member {
  const { values, bytes } = weigh(value);
  const labels = Buffer.byteLength(name) + (unit?.length ?? 0);
  return { name, value, unit, parts: null, values, bytes: bytes + labels };
}

function setOf(name: string, list: PropertySet['list'], members: Member[]): PropertySet | null {
  const { values, bytes } = weighUnder(name, members);
  return members.length === 0 ? null : { name, list, members, values, bytes };
}

/** Weighs members that each repeat a name. */
function weighUnder(name: string, members: Member[]): Weight {
  const { values, bytes } = sumWeights(members);
  return { values, bytes: bytes + values * Buffer.byteLength(name) };
}

/** Lists a set's properties. The part `Child` of a complex `Parent` is named `Parent.Child`. */
export function flatten({ name: set, members }: PropertySet): ElementProperty[] {
  const properties: ElementProperty[] = [];
  const pending = [{ prefix: '', members }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    for (const { name, value, unit, parts } of next.members) {
      if (parts) pending.push({ prefix: `${next.prefix}${name}.`, members: parts });
      else properties.push({ set: set || null, name: next.prefix + name, value, unit });
    }
  }
  return properties;
}
