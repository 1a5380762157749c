import { quote } from '../../errors.js';
import type { MeshFile } from '../../io/files.js';
import { parseXml, type XmlElement } from '../../io/xml.js';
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

/** One model part of a package. Ids are unique only within it. */
export class ModelPart {
  readonly model: XmlElement;
  /** Undefined if the part names no unit. */
  readonly metresPerUnit?: number;
  private readonly objects = new Map<number, XmlElement>();
  private readonly otherResources = new Map<number, XmlElement>();
  private readonly rows = new Map<XmlElement, Points | Triangles>();

  constructor(
    readonly file: MeshFile,
    context: ReadContext,
  ) {
    this.model = parseXml(file.bytes, {
      ...context,
      format: `3MF part ${quote(file.name)}`,
      readContent: (element, scanner) => this.rowsOf(element)?.readOn(scanner),
    });
    const { model } = this;
    if (model.name !== 'model') {
      throw model.fault(`expected <model> but found ${quote(`<${model.name}>`)}`);
    }
    const unit = model.attribute('unit');
    this.metresPerUnit = METRES_PER_UNIT.get(
      unit?.trim().toLowerCase().replace('metre', 'meter').replace(/s$/, '') ?? '',
    );
    if (unit && !this.metresPerUnit) {
      const known = [...METRES_PER_UNIT.keys()].join(', ');
      throw model.fault(`the unit ${quote(unit)} is not one of ${known}`);
    }
    for (const resource of model.all('resources').flatMap(({ children }) => children)) {
      const isObject = resource.name === 'object' && resource.namespace === model.namespace;
      (isObject ? this.objects : this.otherResources).set(
        Number(resource.attribute('id')),
        resource,
      );
    }
  }

  /** The object that an item or a component names. */
  object(user: XmlElement): XmlElement {
    const id = user.attribute('objectid') ?? '';
    const object = this.objects.get(Number.parseInt(id));
    if (object) return object;
    throw user.fault(`the object ${quote(id)} is not defined in ${quote(this.file.name)}`);
  }

  /** A group of properties, or a texture. */
  resource(id: number): XmlElement | undefined {
    return this.otherResources.get(id);
  }

  /** The numbers of a `<vertices>` or a `<texture2dgroup>`. */
  points(element: XmlElement | undefined): Float64Array {
    const rows = element && this.rows.get(element);
    return rows instanceof Points ? rows.values.finish() : new Float64Array();
  }

  triangles(element: XmlElement | undefined): Triangles | undefined {
    const rows = element && this.rows.get(element);
    return rows instanceof Triangles ? rows : undefined;
  }

  private rowsOf(element: XmlElement): Points | Triangles | undefined {
    const rows = this.rows.get(element) ?? createRows(element);
    if (rows) this.rows.set(element, rows);
    return rows;
  }
}

function createRows(element: XmlElement): Points | Triangles | undefined {
  if (element.name === 'vertices') return new Points(element, 'vertex', ['x', 'y', 'z']);
  if (element.name === 'texture2dgroup') return new Points(element, 'tex2coord', ['u', 'v']);
  return element.name === 'triangles' ? new Triangles(element) : undefined;
}
