import { posix } from 'node:path';
import { MeshError, quote } from '../../errors.js';
import type { XmlElement } from '../../io/xml-element.js';
import { parseXml } from '../../io/xml-parser.js';
import type { ZipEntry } from '../../io/zip.js';
import type { ReadContext } from '../format.js';
import { MODEL_PART, MODEL_RELATIONSHIP, PRODUCTION } from './names.js';
import { ModelPart } from './part.js';

/** These elements refer to an object, which may be in another part. */
const REFERENCE_ELEMENTS = ['item', 'component', 'booleanshape'];

/** Part names ignore letter case, and writers differ on whether the archive's are escaped too. */
function keyOf(name: string): string {
  const plain = name
    .trim()
    .replace(/(%[0-9a-f]{2})+/gi, (escapes) =>
      Buffer.from(escapes.replaceAll('%', ''), 'hex').toString(),
    );
  return posix
    .normalize(`/${plain.replaceAll('\\', '/')}`)
    .normalize('NFC')
    .toLowerCase();
}

/** Finds and reads the parts of a 3MF archive. */
export class Package {
  private readonly files: Map<string, ZipEntry>;
  private readonly parts = new Map<ZipEntry, ModelPart>();

  constructor(
    private readonly entries: ZipEntry[],
    readonly context: ReadContext,
  ) {
    this.files = new Map(entries.map((file) => [keyOf(file.name), file]));
    if (entries.some(({ name }) => /^secure\/keystore\.xml$/i.test(name))) {
      throw new MeshError('UNSUPPORTED', '3MF, the key store: the model is encrypted.');
    }
  }

  /** Reads the main part, and every other that it leads to. */
  async main(): Promise<ModelPart> {
    const files = new Set([this.findMain(this.entries)]);
    for (const file of files) {
      const part = await ModelPart.read(file, this.context);
      this.parts.set(file, part);
      for (const name of REFERENCE_ELEMENTS) {
        part.model.descendants(name).forEach((reference) => {
          const path = reference.attributeIn(PRODUCTION, 'path');
          const other = path && this.find(path, part);
          if (other) files.add(other);
        });
      }
    }
    return [...this.parts.values()][0];
  }

  find(path: string, from?: ModelPart): ZipEntry | undefined {
    const relative = from && posix.join(posix.dirname(from.name), path);
    return this.files.get(keyOf(path)) ?? this.files.get(keyOf(relative ?? path));
  }

  /** Returns the part that holds the object which `reference` names. */
  partFor(reference: XmlElement, from: ModelPart): ModelPart {
    const path = reference.attributeIn(PRODUCTION, 'path');
    if (!path) return from;
    const file = this.find(path, from);
    const part = file && this.parts.get(file);
    if (part) return part;
    const { message } = reference.error(`the part ${quote(path)} is not in the package`);
    throw new MeshError('MISSING_FILE', message);
  }

  private findMain(files: ZipEntry[]): ZipEntry {
    const list = this.find('_rels/.rels');
    const target =
      list &&
      parseXml(list.bytes, { ...this.context, format: '3MF part "_rels/.rels"' })
        .all('Relationship')
        .find((relationship) => relationship.attribute('Type') === MODEL_RELATIONSHIP)
        ?.attribute('Target');
    const named = target && this.find(target);
    if (named) return named;

    // A package that was unzipped and zipped again often gains a folder, or loses its dot file.
    const candidates = files.filter(({ name }) =>
      keyOf(name).endsWith(keyOf(target ?? MODEL_PART)),
    );
    if (candidates.length === 1) {
      const prefix = keyOf(candidates[0].name).length - keyOf(target ?? MODEL_PART).length;
      for (const file of files) this.files.set(keyOf(file.name).slice(prefix), file);
      this.context.warnings.add(
        'GUESSED',
        `The 3MF package does not name its model, so ${quote(candidates[0].name)} is taken.`,
      );
      return candidates[0];
    }
    const problem = target ? `its model ${quote(target)} is not in it` : 'it names no model';
    throw new MeshError('MISSING_FILE', `3MF, the package: ${problem}.`);
  }
}
