import { IDENTITY, type Matrix } from '../../geometry/matrix.js';
import { PlainChildren } from '../../io/plain-children.js';
import { PlainTag } from '../../io/plain-tag.js';
import type { Scanner } from '../../io/scanner.js';
import type { Decode } from '../../io/xml-parser.js';
import type { Leaves, LeafTable } from '../../scene/leaves.js';
import type { PlainObjects } from './plain-objects.js';
import { scanTransform } from './transform.js';

/** The last two say nothing that we read. */
const ITEM = new PlainTag('item', 'objectid', 'transform', 'p:UUID', 'printable');
const [OBJECT_ID, TRANSFORM] = [0, 1];

/** A build item that only places an object which its own part defines. */
export interface PlainItem {
  objectId: number;
  matrix: Matrix;
}

/** Reads the items of plain objects from the bytes. It leaves any other, and every fault, to the XML parser. */
export class PlainItems extends PlainChildren<PlainItem | Leaves> {
  constructor(
    private readonly objects: PlainObjects,
    /** For the items of objects that have no property. */
    private readonly table?: LeafTable,
  ) {
    super();
  }

  protected readChild(
    scanner: Scanner,
    _: Decode,
    last?: PlainItem | Leaves,
  ): PlainItem | Leaves | undefined {
    if (!ITEM.open(scanner) || !ITEM.has(OBJECT_ID) || !ITEM.close(scanner)) return undefined;
    const objectId = ITEM.integer(OBJECT_ID, scanner);
    const object = objectId < 0 ? undefined : this.objects.byId[objectId];
    const matrix = ITEM.has(TRANSFORM) ? readMatrix(scanner) : IDENTITY;
    if (!object || !matrix) return undefined;
    const { mesh, group } = object;
    const before = last && 'table' in last ? last : undefined;
    const leaves =
      group === undefined ? this.table?.add(mesh.name, matrix, mesh, before) : undefined;
    return leaves ?? { objectId, matrix };
  }
}

function readMatrix(scanner: Scanner): Matrix | undefined {
  const { position, end } = scanner;
  scanner.position = ITEM.starts[TRANSFORM];
  scanner.end = ITEM.ends[TRANSFORM];
  const matrix = scanTransform(scanner);
  scanner.position = position;
  scanner.end = end;
  return matrix;
}
