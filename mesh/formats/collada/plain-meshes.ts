import { Backoff } from '../../io/backoff.js';
import { ElementMap } from '../../io/element-map.js';
import type { Scanner } from '../../io/scanner.js';
import { asBuffer } from '../../io/text.js';
import type { XmlElement } from '../../io/xml-element.js';
import type { ContentReader, Decode, XmlOptions } from '../../io/xml-parser.js';
import type { PackedMesh } from '../../scene/packed-mesh.js';
import { nameInTag } from './extras.js';
import { IdTable } from './id-table.js';
import { learnTemplate, type MeshTemplate } from './mesh-template.js';
import { MeshPacker, needsRemaking } from './pack-mesh.js';

const MOST_TEMPLATES = 8;
/** Enough for the largest mesh that can be packed, with all the digits of its numbers. */
const LONGEST_SAMPLE = 1 << 18;

/** A geometry whose `<mesh>` is not in the tree. */
export interface PlainMesh {
  geometry: XmlElement;
  /** It has the name in the geometry's tag. */
  mesh: PackedMesh;
  /** Of its material. */
  symbol: string;
  uvSetNumbers: number[];
  /** Whether an instance has given the mesh its material. */
  isBound: boolean;
}

/**
 * Packs small meshes that are spelt like one met before. It leaves any other, and every fault, to the XML parser.
 */
export class PlainMeshes {
  /** By `<geometry>`. */
  private readonly found = new ElementMap<PlainMesh>();
  private readonly templates: MeshTemplate[] = [];
  private readonly reading = new Backoff();
  /** Apart, since to learn costs far more, and plain meshes may take turns with others. */
  private readonly learning = new Backoff();
  private readonly packer = new MeshPacker();
  /** Null for a geometry that is not plain. */
  private readonly byId: IdTable<PlainMesh | null>;
  private hasSkins?: boolean;

  constructor(
    file: Uint8Array,
    private readonly options: XmlOptions,
    private readonly isForTriangles: boolean,
  ) {
    this.byId = new IdTable(file);
  }

  get isEmpty(): boolean {
    return this.found.values.length === 0;
  }

  of(geometry: XmlElement): PlainMesh | undefined {
    return this.found.get(geometry);
  }

  /** The one that the URL at that place in the file names, if it does so in the usual way. */
  namedAt(offset: number): PlainMesh | undefined {
    return this.byId.find(offset) ?? undefined;
  }

  /** For `<geometry>`. */
  readonly readOn: ContentReader = (geometry, scanner, decode) => {
    if (!geometry.isEmptySoFar) return;
    const plain = this.reading.isDue() ? this.readAny(geometry, scanner, decode) : undefined;
    this.byId.add(geometry, plain ?? null);
  };

  private readAny(geometry: XmlElement, scanner: Scanner, decode: Decode): PlainMesh | undefined {
    const before = scanner.position;
    scanner.skipWhitespace();
    const start = scanner.position;
    const { templates } = this;
    for (let i = 0; i < MOST_TEMPLATES && i <= templates.length; i++) {
      const template = i < templates.length ? templates[i] : this.learn(scanner, start);
      scanner.position = start;
      const mesh = template && this.packer.read(template, scanner, decode);
      if (!mesh) continue;
      if (i === templates.length) this.learning.note(true);
      templates[i] = template;
      mesh.name = nameInTag(geometry);
      this.reading.note(true);
      const { uvSetNumbers } = template;
      return this.found.add(geometry, {
        geometry,
        mesh,
        symbol: this.packer.symbol,
        uvSetNumbers,
        isBound: false,
      });
    }
    this.reading.note(false);
    scanner.position = before;
    return undefined;
  }

  private learn(scanner: Scanner, start: number): MeshTemplate | undefined {
    if (!this.learning.isDue()) return undefined;
    // It counts as a failure until the template has read its own mesh.
    this.learning.note(false);
    const sample = asBuffer(scanner.bytes.subarray(start, start + LONGEST_SAMPLE));
    const end = sample.toString('latin1', 0, 6) === '<mesh>' ? sample.indexOf('</mesh>') : -1;
    const template = end > 0 ? learnTemplate(sample.subarray(0, end + 7), this.options) : undefined;
    if (!template || (needsRemaking(template) && !this.mayRemake(scanner))) return undefined;
    if (this.isEmpty) this.packer.pack.reserve(Math.min(Math.floor(scanner.end / 32), 2 ** 23));
    return template;
  }

  /** A skin gives its weights by the numbers that the file gave to the points. */
  private mayRemake({ bytes }: Scanner): boolean {
    return this.isForTriangles && !(this.hasSkins ??= asBuffer(bytes).includes('vertex_weights'));
  }
}
