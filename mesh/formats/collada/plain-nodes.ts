import { sumOfSizes } from '../../geometry/bounds.js';
import { IDENTITY, type Matrix } from '../../geometry/matrix.js';
import { Growable } from '../../io/growable.js';
import { PlainChildren } from '../../io/plain-children.js';
import { PlainTag } from '../../io/plain-tag.js';
import type { Scanner } from '../../io/scanner.js';
import { asBuffer } from '../../io/text.js';
import type { XmlElement } from '../../io/xml-element.js';
import type { Decode } from '../../io/xml-parser.js';
import type { Binding } from './bindings.js';
import { readFloats } from './plain-lists.js';
import type { PlainMesh, PlainMeshes } from './plain-meshes.js';
import { fromRows } from './transform.js';

/** The elements that look a node up, and so need it in the tree. */
export const USERS_OF_NODES = ['instance_node', 'skin'];

// Of each tag we read at most the first two attributes.
const NODE = new PlainTag('node', 'id', 'name', 'sid', 'type');
const MATRIX = new PlainTag('matrix', 'sid');
const INSTANCE = new PlainTag('instance_geometry', 'url', 'name', 'sid');
const BIND = new PlainTag('bind_material');
const TECHNIQUE = new PlainTag('technique_common');
const MATERIAL = new PlainTag('instance_material', 'symbol', 'target');
const INPUT = new PlainTag('bind_vertex_input', 'semantic', 'input_set', 'input_semantic');
const [ID, NAME] = [0, 1];
const URL = 0;
const [SYMBOL, TARGET] = [0, 1];
const [SEMANTIC, SET] = [0, 1];

/** A `<node>` that holds at most a matrix, and then one instance of a plain mesh. */
export interface PlainNode {
  name: string;
  matrix: Matrix;
  plain: PlainMesh;
  bindings: Binding[] | undefined;
}

/** Reads such nodes from the bytes. It leaves any other, and every fault, to the XML parser. */
export class PlainNodes extends PlainChildren<PlainNode> {
  private readonly numbers = new Growable(Float64Array);
  private isAllowed?: boolean;

  constructor(private readonly meshes: PlainMeshes) {
    super();
  }

  /** For `<visual_scene>` and `<node>`. */
  override readOn(parent: XmlElement, scanner: Scanner, decode: Decode): void {
    if (this.meshes.isEmpty) return;
    this.isAllowed ??= !USERS_OF_NODES.some(
      (name) =>
        parent.documentHas(name) || asBuffer(scanner.bytes).includes(name, scanner.position),
    );
    if (this.isAllowed) super.readOn(parent, scanner, decode);
  }

  protected readChild(scanner: Scanner, decode: Decode): PlainNode | undefined {
    if (!NODE.open(scanner) || NODE.isEmpty) return undefined;
    const matrix = MATRIX.open(scanner) ? this.readMatrix(scanner) : IDENTITY;
    if (!matrix || !INSTANCE.open(scanner) || !INSTANCE.has(URL)) return undefined;
    const plain = this.meshes.namedAt(INSTANCE.starts[URL]);
    if (!plain) return undefined;
    const isBound = !INSTANCE.isEmpty && BIND.open(scanner);
    const bindings = isBound ? readBindings(scanner, decode) : undefined;
    if ((isBound && !bindings) || !INSTANCE.close(scanner) || !NODE.close(scanner))
      return undefined;
    const name = NODE.text(NAME, decode) ?? NODE.text(ID, decode) ?? '';
    return { name, matrix, plain, bindings };
  }

  private readMatrix(scanner: Scanner): Matrix | undefined {
    const { numbers } = this;
    numbers.length = 0;
    const end = MATRIX.isEmpty ? -1 : readFloats(scanner, scanner.position, numbers, 16);
    if (end < 0 || !Number.isFinite(sumOfSizes(numbers.data, 0, 16))) return undefined;
    scanner.position = end;
    return MATRIX.close(scanner) ? fromRows(numbers.data) : undefined;
  }
}

/** The rest of a `<bind_material>`, or undefined if there is more to it than is usual. */
function readBindings(scanner: Scanner, decode: Decode): Binding[] | undefined {
  if (BIND.isEmpty || !TECHNIQUE.open(scanner) || TECHNIQUE.isEmpty) return undefined;
  const bindings: Binding[] = [];
  while (MATERIAL.open(scanner)) {
    const sets: Binding['sets'] = [];
    while (!MATERIAL.isEmpty && INPUT.open(scanner)) {
      if (!INPUT.close(scanner)) return undefined;
      sets.push({ name: INPUT.text(SEMANTIC, decode), set: Number(INPUT.text(SET, decode)) });
    }
    if (!MATERIAL.close(scanner)) return undefined;
    const [symbol, target] = [MATERIAL.text(SYMBOL, decode), MATERIAL.text(TARGET, decode)];
    bindings.push({ symbol, target, sets });
  }
  return TECHNIQUE.close(scanner) && BIND.close(scanner) ? bindings : undefined;
}
