// The records of an IFC file. Each is parsed when it is asked for, and may be rewritten before
// web-ifc is given the file.
import type { Limits } from '../../checks/limits.js';
import { asBuffer } from '../../io/text.js';
import { RecordParser } from './parse-record.js';
import { ancestryOf, normalizeSchema, type SchemaName } from './schema.js';
import { prepareStep, type StepFile } from './step.js';
import { formatValue, Reference, type Value } from './values.js';

/** A class's name as the schema spells it, such as `IfcWall`. */
export type ClassName = `Ifc${string}`;

interface RecordClass {
  /** The class itself, and then its supertypes. */
  ancestry: string[];
  ids: number[];
}

export class Records {
  readonly step: StepFile;
  readonly schema: SchemaName;
  private readonly parser: RecordParser;
  private readonly classes = new Map<string, RecordClass>();
  /** The class of each record, by its position in the file. */
  private readonly classAt: RecordClass[] = [];
  private readonly written = new Map<number, { type: RecordClass; values: Value[] }>();
  private lastId = 0;

  /** Throws a `MeshError` if the file is not well formed. */
  constructor(source: Uint8Array, limits: Limits) {
    this.step = prepareStep(source, limits);
    const text = asBuffer(this.step.bytes);
    this.schema = normalizeSchema(text);
    this.parser = new RecordParser(text);
    for (const [id, position] of this.step.positions) {
      const type = this.classNamed(this.parser.keywordAt(this.step.starts[position]));
      (this.classAt[position] = type).ids.push(id);
      this.lastId = Math.max(this.lastId, id);
    }
  }

  /** Lists the ids of the records of a class and of its subtypes, in ascending order. */
  all(name: ClassName): number[] {
    return [...this.classes.values()]
      .filter(({ ancestry }) => ancestry.includes(name))
      .flatMap((type) => type.ids.filter((id) => this.classOf(id) === type))
      .sort((a, b) => a - b);
  }

  /** Returns a record's class and then its supertypes, or nothing if there is no such record. */
  ancestryOf(id: number | undefined): readonly string[] {
    return this.classOf(id)?.ancestry ?? [];
  }

  /** Returns a name such as `IfcWall`, or an empty one if there is no such record. */
  typeOf(id: number | undefined): string {
    return this.ancestryOf(id)[0] ?? '';
  }

  is(id: number | undefined, name: ClassName): boolean {
    return this.ancestryOf(id).includes(name);
  }

  /** Returns an empty list if there is no such record. */
  argumentsOf(id: number | undefined): Value[] {
    const position = this.step.positions.get(id ?? -1);
    const written = this.written.get(id ?? -1)?.values;
    return (
      written ?? (position === undefined ? [] : this.parser.argumentsAt(this.step.starts[position]))
    );
  }

  /** Replaces a record. A whole number that the schema types as one must be given as an `Integer`. */
  replace(id: number, name: ClassName, values: Value[]): void {
    const type = this.classNamed(name.toUpperCase());
    if (this.classOf(id) !== type) type.ids.push(id);
    this.written.set(id, { type, values });
  }

  add(name: ClassName, values: Value[]): Reference {
    this.replace(++this.lastId, name, values);
    return new Reference(this.lastId);
  }

  /** Returns the file with the records that were added and replaced. */
  toBytes(): Uint8Array {
    const { bytes, positions, statements, endOfData } = this.step;
    if (this.written.size === 0) return bytes;
    const lines = [...this.written].map(([id, { type, values }]) =>
      Buffer.from(`#${id}=${type.ancestry[0].toUpperCase()}${formatValue(values)};\n`),
    );
    const file = Buffer.concat([bytes.subarray(0, endOfData), ...lines, bytes.subarray(endOfData)]);
    for (const id of this.written.keys()) {
      const at = positions.get(id);
      if (at !== undefined) file.fill(' ', statements[at * 2], statements[at * 2 + 1]);
    }
    return file;
  }

  private classOf(id = -1): RecordClass | undefined {
    return this.written.get(id)?.type ?? this.classAt[this.step.positions.get(id) ?? -1];
  }

  private classNamed(keyword: string): RecordClass {
    let type = this.classes.get(keyword);
    if (!type) {
      type = { ancestry: ancestryOf(keyword, this.schema), ids: [] };
      this.classes.set(keyword, type);
    }
    return type;
  }
}
