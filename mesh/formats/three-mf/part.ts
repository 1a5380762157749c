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

/** No vertex or triangle can be written in fewer bytes than this. */
const MIN_ROW_BYTES = 26;
const MAX_INITIAL_ROWS = 2 ** 22;

interface PartRows {
  vertices: Points;
  triangles: Triangles;
  uvs: Points;
}

/** One model part of a package. Ids are unique only within it. */
export class ModelPart {
  /** This is undefined if the part names no unit. */
  readonly metresPerUnit?: number;
  private readonly objects = new Map<number, XmlElement>();
  private readonly otherResources = new Map<number, XmlElement>();

  static async read(file: ZipEntry, context: ReadContext): Promise<ModelPart> {
    const capacity = Math.min(Math.ceil(file.size / MIN_ROW_BYTES), MAX_INITIAL_ROWS);
    const rows = {
      vertices: new Points('vertex', ['x', 'y', 'z'], capacity),
      triangles: new Triangles(capacity),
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
      throw model.error(`expected <model> but found ${quote(`<${model.name}>`)}`);
    }
    const unit = model.attribute('unit')?.trim() ?? '';
    const spelling = unit.toLowerCase().replace('metre', 'meter').replace(/s$/, '');
    this.metresPerUnit = METRES_PER_UNIT.get(spelling);
    if (unit && !this.metresPerUnit) {
      const known = [...METRES_PER_UNIT.keys()].join(', ');
      throw model.error(`the unit ${quote(unit)} is not one of ${known}`);
    }
    for (const resource of model.all('resources').flatMap(({ children }) => children)) {
      const isCore = resource.prefix === model.prefix || resource.namespace === model.namespace;
      const isObject = resource.name === 'object' && isCore;
      // If two resources have one id, the later one is used.
      (isObject ? this.objects : this.otherResources).set(resource.number('id') ?? NaN, resource);
    }
  }

  /** Returns the object that an item or a component names. It is the same view each time. */
  object(reference: XmlElement): XmlElement {
    const object = this.objects.get(reference.number('objectid') ?? -1);
    if (object) return object;
    const id = reference.attribute('objectid') ?? '';
    throw reference.error(`the object ${quote(id)} is not defined in ${quote(this.name)}`);
  }

  /** Returns the property group or texture that has this id. */
  resource(id: number): XmlElement | undefined {
    return this.otherResources.get(id);
  }
}
