import { quote } from '../../errors.js';
import type { XmlElement } from '../../io/xml-element.js';
import { parseZippedXml } from '../../io/xml-parser.js';
import type { ZipEntry } from '../../io/zip.js';
import type { ReadContext } from '../format.js';
import { Points, Triangles } from './rows.js';

const METRES_PER_UNIT = new Map([
  ['micron', 1e-6],
  ['millimeter', 0.001],
  ['centimeter', 0.01],
  ['inch', 0.0254],
  ['foot', 0.3048],
  ['meter', 1],
]);

/** No vertex or triangle is written in fewer bytes. */
const SHORTEST_ROW = 26;
const LARGEST_GUESS = 2 ** 22;

interface PartRows {
  vertices: Points;
  triangles: Triangles;
  uvs: Points;
}

/** One model part of a package. Ids are unique only within it. */
export class ModelPart {
  /** Undefined if the part names no unit. */
  readonly metresPerUnit?: number;
  private readonly objects = new Map<number, XmlElement>();
  private readonly otherResources = new Map<number, XmlElement>();

  static async read(file: ZipEntry, context: ReadContext): Promise<ModelPart> {
    const guess = Math.min(Math.ceil(file.size / SHORTEST_ROW), LARGEST_GUESS);
    const rows = {
      vertices: new Points('vertex', ['x', 'y', 'z'], guess),
      triangles: new Triangles(guess),
      uvs: new Points('tex2coord', ['u', 'v'], 0),
    };
    const model = await parseZippedXml(file, {
      ...context,
      format: `3MF part ${quote(file.name)}`,
      rowReaders: new Map([
        ['vertices', rows.vertices.reader],
        ['triangles', rows.triangles.reader],
        ['texture2dgroup', rows.uvs.reader],
      ]),
    });
    return new ModelPart(file.name, model, rows);
  }

  private constructor(
    readonly name: string,
    readonly model: XmlElement,
    readonly rows: PartRows,
  ) {
    if (model.name !== 'model') {
      throw model.fault(`expected <model> but found ${quote(`<${model.name}>`)}`);
    }
    const unit = model.attribute('unit')?.trim() ?? '';
    const spelling = unit.toLowerCase().replace('metre', 'meter').replace(/s$/, '');
    this.metresPerUnit = METRES_PER_UNIT.get(spelling);
    if (unit && !this.metresPerUnit) {
      const known = [...METRES_PER_UNIT.keys()].join(', ');
      throw model.fault(`the unit ${quote(unit)} is not one of ${known}`);
    }
    for (const resource of model.all('resources').flatMap(({ children }) => children)) {
      const isCore = resource.prefix === model.prefix || resource.namespace === model.namespace;
      const isObject = resource.name === 'object' && isCore;
      // If two resources have one id, the later one is used.
      (isObject ? this.objects : this.otherResources).set(resource.number('id') ?? NaN, resource);
    }
  }

  /** The object that an item or a component names, as the same view each time. */
  object(user: XmlElement): XmlElement {
    const object = this.objects.get(user.number('objectid') ?? -1);
    if (object) return object;
    const id = user.attribute('objectid') ?? '';
    throw user.fault(`the object ${quote(id)} is not defined in ${quote(this.name)}`);
  }

  /** A group of properties, or a texture. */
  resource(id: number): XmlElement | undefined {
    return this.otherResources.get(id);
  }
}
