import type { Vector3 } from '../../geometry/matrix.js';
import type { FbxRecord, Value } from './record.js';

/** A property is written as `P: name, type, label, flags, value…`. */
const FIRST_VALUE = 4;

/** Reads a record's `Properties70`. Any property that it leaves out comes from its template. */
export class Properties {
  private table?: Map<string, FbxRecord>;

  constructor(
    readonly record: FbxRecord,
    private readonly template?: Properties,
  ) {}

  /** The record's own properties, without those of the template. */
  get own(): Map<string, FbxRecord> {
    const records = this.record.child('Properties70')?.children ?? [];
    return (this.table ??= new Map(records.map((property) => [property.string(), property])));
  }

  values(name: string): Value[] | undefined {
    return this.own.get(name)?.values.slice(FIRST_VALUE) ?? this.template?.values(name);
  }

  number(name: string, fallback: number): number {
    const value = this.values(name)?.[0];
    return Number.isFinite(value) ? (value as number) : fallback;
  }

  /** A single number is used for all three components. */
  vector(name: string, fallback: number): Vector3 {
    const values = this.values(name) ?? [];
    const parts = [0, 1, 2].map((i) => values[values.length === 1 ? 0 : i]);
    return parts.map((part) => (Number.isFinite(part) ? part : fallback)) as Vector3;
  }

  text(name: string): string {
    const value = this.values(name)?.[0];
    return typeof value === 'string' ? value : '';
  }
}

export class FbxObject extends Properties {
  /** The objects connected to this one, in the file's order, and the property that each feeds. */
  readonly inputs: { object: FbxObject; property: string }[] = [];
  /** This is `Model`, `Geometry`, `Material` and so on. */
  readonly type = this.record.name;
  /** This is `Mesh`, `Camera`, `Skin` and so on. */
  readonly subtype = this.record.string(2);
  readonly name = nameOf(this.record.string(1));

  /** Lists the inputs of one type that are connected to the object itself, not to a property. */
  parts(type: string): FbxObject[] {
    return this.inputs
      .filter(({ object, property }) => object.type === type && !property)
      .map(({ object }) => object);
  }
}

/** Binary files put the class after the name, and ASCII files before it. */
function nameOf(label: string): string {
  const end = label.indexOf('\0\x01');
  return end >= 0 ? label.slice(0, end) : label.replace(/^\w*::/, '');
}

/** Reads every object of the file, and connects each to its inputs. */
export function readObjects(root: FbxRecord): FbxObject[] {
  const templates = new Map<string, Properties>();
  for (const type of root.child('Definitions')?.all('ObjectType') ?? []) {
    for (const template of type.all('PropertyTemplate')) {
      // A file has a template for only one kind of attribute: a camera's must not colour a light.
      const key = type.string() === 'NodeAttribute' ? template.string() : type.string();
      templates.set(key, new Properties(template));
    }
  }

  const objects = (root.child('Objects')?.children ?? []).map((record) => {
    const key = record.name === 'NodeAttribute' ? `Fbx${record.string(2)}` : record.name;
    return new FbxObject(record, templates.get(key));
  });
  const byId = new Map(objects.map((object) => [object.record.values[0], object]));
  // Id 0 is the scene's root, which is not an object.
  byId.delete(0);
  for (const connection of root.child('Connections')?.children ?? []) {
    const [kind, from, to] = connection.values;
    const object = byId.get(from);
    if (object && (kind === 'OO' || kind === 'OP')) {
      byId.get(to)?.inputs.push({ object, property: kind === 'OP' ? connection.string(3) : '' });
    }
  }
  return objects;
}
