// Writes the records of a STEP file (ISO 10303-21), and the values in them.
import { seededUuid } from '../../kit/seed.js';

const guidDigits = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$';

/** ISO 10303-21 requires a decimal point in every real number. */
export function real(value: number): string {
  const rounded = Math.round(value * 1e6) / 1e6;
  return Number.isInteger(rounded) ? `${rounded}.` : String(rounded);
}

export function quoted(text: string): string {
  const utf16 = (run: string) => Buffer.from(run, 'utf16le').swap16().toString('hex').toUpperCase();
  return `'${text.replace(/['\\]/g, '$&$&').replace(/[^ -~]+/g, (run) => `\\X2\\${utf16(run)}\\X0\\`)}'`;
}

/** Packs a UUID into IFC's 22 digits: two for its first byte, and four for every three after it. */
function globalIdOf(uuid: string): string {
  const hex = `0000${uuid.replaceAll('-', '')}`;
  let digits = '';
  for (let at = 0; at < hex.length; at += 3) {
    const bits = parseInt(hex.slice(at, at + 3), 16);
    digits += guidDigits[bits >> 6] + guidDigits[bits & 63];
  }
  return digits.slice(2);
}

export function globalIdFor(seed: string, key: string): string {
  return globalIdOf(seededUuid(seed, key));
}

/** Collects the DATA section. */
export class Entities {
  readonly lines: string[] = [];
  private readonly ids = new Map<string, string>();
  private readonly relations = new Map<string, Relation>();

  constructor(private readonly seed: string) {}

  /** Entities with the same text are written once. */
  add(entity: string): string {
    return this.once(entity, () => this.append(entity));
  }

  /** Calls `write` the first time that a key is seen, and returns its result from then on. */
  once(key: string, write: () => string): string {
    let id = this.ids.get(key);
    if (id === undefined) this.ids.set(key, (id = write()));
    return id;
  }

  /**
   * Adds an IfcRoot, given its attributes after Name. Its GlobalId depends on `key` alone, so it is
   * the same in every version of the building.
   */
  root(type: string, key: string, name: string, rest: string): string {
    const globalId = globalIdFor(this.seed, key);
    return this.append(`${type}('${globalId}',$,${name ? quoted(name) : '$'},${rest})`);
  }

  /** Notes that an object has a type, a set, a material or a container, which `key` identifies. */
  relate(type: string, key: string, object: string, relating: string): void {
    const relation = this.relations.get(relating) ?? { type, key, objects: [] };
    this.relations.set(relating, relation);
    relation.objects.push(object);
  }

  /** Writes one relationship for all the objects that have the same thing. */
  writeRelations(): void {
    for (const [relating, { type, key, objects }] of this.relations) {
      this.root(type, `${type} ${key}`, '', `$,(${objects.join()}),${relating}`);
    }
  }

  /** Adds an entity that belongs to one owner, and so must not be shared. */
  append(entity: string): string {
    const id = `#${this.lines.length + 1}`;
    this.lines.push(`${id}=${entity}`);
    return id;
  }
}

interface Relation {
  type: string;
  key: string;
  objects: string[];
}
