import { quote } from '../../errors.js';
import type { XmlElement } from '../../io/xml-element.js';
import { parseZippedXml } from '../../io/xml-parser.js';
import type { ZipEntry } from '../../io/zip.js';
import { LeafTable, type Leaves } from '../../scene/leaves.js';
import type { ReadContext } from '../format.js';
import { PlainItems, type PlainItem } from './plain-items.js';
import { PlainObject, PlainObjects } from './plain-objects.js';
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
  private readonly otherResources = new Map<number, XmlElement>();
  private replacesPlain = false;

  static async read(file: ZipEntry, context: ReadContext): Promise<ModelPart> {
    const guess = Math.min(Math.ceil(file.size / SHORTEST_ROW), LARGEST_GUESS);
    const rows = {
      vertices: new Points('vertex', ['x', 'y', 'z'], guess),
      triangles: new Triangles(guess),
      uvs: new Points('tex2coord', ['u', 'v'], 0),
    };
    const plain = new PlainObjects(rows.vertices, rows.triangles);
    const items = new PlainItems(plain, context.takesLeaves ? new LeafTable() : undefined);
    const model = await parseZippedXml(file, {
      ...context,
      format: `3MF part ${quote(file.name)}`,
      readers: new Map([
        ['resources', plain.readOn],
        ['build', items.readOn.bind(items)],
        ['vertices', rows.vertices.readOn],
        ['triangles', rows.triangles.readOn],
        ['texture2dgroup', rows.uvs.readOn],
      ]),
    });
    const part = new ModelPart(file.name, model, rows, plain.byId, items);
    // A leaf has the mesh that its id had at the time.
    const mayBeWrong = context.takesLeaves && (plain.hasTwins || part.replacesPlain);
    return mayBeWrong ? ModelPart.read(file, { ...context, takesLeaves: false }) : part;
  }

  private constructor(
    readonly name: string,
    readonly model: XmlElement,
    readonly rows: PartRows,
    /** By id. */
    private readonly objects: (XmlElement | PlainObject | undefined)[],
    private readonly plainItems: PlainItems,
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
      const id = resource.number('id') ?? NaN;
      // Of two objects with one id, the later counts.
      const rival = this.objects[id];
      if (!isObject) this.otherResources.set(id, resource);
      else if (!(rival instanceof PlainObject && rival.nextIndex > resource.index)) {
        this.objects[id] = resource;
        this.replacesPlain ||= rival instanceof PlainObject;
      }
    }
  }

  items(): (XmlElement | PlainItem | Leaves)[] {
    const lists = this.model.all('build').map((it) => this.plainItems.among(it, it.all('item')));
    return lists.length === 1 ? lists[0] : lists.flat();
  }

  /** A plain item's object is always defined. */
  objectOf({ objectId }: PlainItem): XmlElement | PlainObject {
    return this.objects[objectId] as XmlElement | PlainObject;
  }

  /** The object that an item or a component names, as the same view each time. */
  object(user: XmlElement): XmlElement | PlainObject {
    const object = this.objects[user.number('objectid') ?? -1];
    if (object) return object;
    const id = user.attribute('objectid') ?? '';
    throw user.fault(`the object ${quote(id)} is not defined in ${quote(this.name)}`);
  }

  /** A group of properties, or a texture. */
  resource(id: number): XmlElement | undefined {
    return this.otherResources.get(id);
  }
}
