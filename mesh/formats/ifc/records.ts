// The records of an IFC file. Each is parsed when it is asked for, and may be rewritten before
// web-ifc is given the file.
import type { Limits } from '../../checks/limits.js';
import { ByteWriter } from '../../io/byte-writer.js';
import { asBuffer } from '../../io/text.js';
import { memoize } from '../../scene/walk.js';
import { RecordParser } from './parse-record.js';
import { ancestryOf, normalizeSchema, type SchemaName } from './schema.js';
import { prepareStep, type StepFile } from './step.js';
import { formatValue, Reference, type Value } from './values.js';

/** A class's name as the schema spells it, such as `IfcWall`. */
export type ClassName = `Ifc${string}`;

/** Describes how a copy of the file differs from the records. */
export interface Excerpt {
  /** The records of these classes and of their subtypes are left out. */
  without?: readonly ClassName[];
  /** Each of these is written in place of the record with its id. */
  standIns?: Map<number, { name: ClassName; values: Value[] }>;
}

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
  /** Maps each copy of a record in the file to the position of that record. */
  private readonly copies = new Map<number, number>();
  private lastId = 0;

  /** Throws a `MeshError` if the file is not well formed. */
  constructor(source: Uint8Array, limits: Limits) {
    this.step = prepareStep(source, limits);
    const text = asBuffer(this.step.bytes);
    this.schema = normalizeSchema(text);
    this.parser = new RecordParser(text);
    const { positions, starts } = this.step;
    positions.ids.forEach((id, position) => {
      const type = this.classNamed(this.parser.keywordAt(starts[position]));
      this.classAt.push(type);
      if (positions.get(id) === position) type.ids.push(id);
      this.lastId = Math.max(this.lastId, id);
    });
  }

  /** Lists the ids of the records of a class and of its subtypes, in ascending order. */
  all(name: ClassName): number[] {
    const found: number[] = [];
    for (const type of this.classes.values()) {
      if (!type.ancestry.includes(name)) continue;
      for (const id of type.ids) if (this.classOf(id) === type) found.push(id);
    }
    return found.sort((a, b) => a - b);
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
    const position = this.positionOf(id);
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

  /** Adds a record just like another. It keeps the file's text, in which `1` and `1.` differ. */
  copy(id: number): Reference {
    const position = this.written.has(id) ? undefined : this.positionOf(id);
    if (position === undefined) return this.add(this.typeOf(id) as ClassName, this.argumentsOf(id));
    this.copies.set(++this.lastId, position);
    this.classAt[position].ids.push(this.lastId);
    return new Reference(this.lastId);
  }

  /** Returns the file with the records that were added and replaced. */
  toBytes({ without = [], standIns }: Excerpt = {}): Uint8Array {
    const { bytes, positions, starts, statements, endOfData } = this.step;
    const isWanted = memoize(
      ({ ancestry }: RecordClass) => !without.some((name) => ancestry.includes(name)),
    );
    const lines = new Map<number, string>();
    for (const [id, { type, values }] of this.written)
      lines.set(id, isWanted(type) ? formatRecord(id, type.ancestry[0], values) : '');
    for (const [id, { name, values }] of standIns ?? [])
      lines.set(id, formatRecord(id, name, values));

    const out = new ByteWriter(bytes.length);
    let from = 0;
    this.classAt.forEach((type, position) => {
      if (isWanted(type) && !lines.has(positions.ids[position])) return;
      const start = statements[position * 2];
      // No more than a line break lies between most records.
      if (start - from > 2) out.bytes(bytes.subarray(from, start));
      from = statements[position * 2 + 1];
    });
    out.bytes(bytes.subarray(from, endOfData));
    for (const [id, position] of this.copies) {
      if (lines.has(id) || !isWanted(this.classAt[position])) continue;
      out.text(`#${id}=`);
      out.bytes(bytes.subarray(starts[position], statements[position * 2 + 1]));
    }
    for (const line of lines.values()) out.text(line);
    return out.bytes(bytes.subarray(endOfData)).finish();
  }

  private classOf(id = -1): RecordClass | undefined {
    return this.written.get(id)?.type ?? this.classAt[this.positionOf(id) ?? -1];
  }

  private positionOf(id = -1): number | undefined {
    return this.step.positions.get(id) ?? this.copies.get(id);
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

function formatRecord(id: number, name: string, values: Value[]): string {
  return `#${id}=${name.toUpperCase()}${formatValue(values)};\n`;
}
