import {
  IDENTITY,
  invert,
  isIdentity,
  multiply,
  translation,
  type Matrix,
} from '../../geometry/matrix.js';
import { escapeXml } from '../../io/xml-text.js';
import type { Mesh } from '../../scene/mesh.js';
import type { SceneNode } from '../../scene/scene.js';
import { memoize } from '../../scene/walk.js';
import { describeMetadata } from './metadata.js';
import { toSurface, type Surface } from './write-mesh.js';
import type { PropertyWriter } from './write-properties.js';

/** A reference to an object, with its transform in its parent. */
interface ObjectReference {
  id: number;
  name: string;
  matrix: Matrix;
}

/** Turns nodes into objects. Each is written once, before any object that has it as a component. */
export class ObjectList {
  /** The text of the objects, with a `Surface` wherever a mesh is still to be written. */
  readonly content: (string | Surface)[] = [];
  collapsed = 0;
  /**
   * The translation into the file's space goes on build items. The rest, `basis`, is baked into
   * vertices.
   */
  private readonly offset: Matrix;
  private readonly basis: Matrix;
  private readonly inverse: Matrix;
  private readonly numbers = new Map<Mesh, number>();
  private readonly surfaces = new Map<string, ObjectReference | undefined>();

  constructor(
    private readonly properties: PropertyWriter,
    toFile: Matrix,
  ) {
    this.offset = translation(toFile[12], toFile[13], toFile[14]);
    this.basis = [...toFile.slice(0, 12), 0, 0, 0, 1];
    this.inverse = invert(this.basis) ?? IDENTITY;
  }

  /**
   * Returns the node's build item, or an empty string if there is nothing to print in or under it.
   */
  addItem(node: SceneNode): string {
    const reference = this.referenceOf(node);
    return reference
      ? describeReference('item', reference.id, multiply(this.offset, reference.matrix))
      : '';
  }

  private readonly referenceOf = memoize((node: SceneNode): ObjectReference | undefined => {
    const own = node.meshes.length > 0 ? this.surfaceOf(node) : undefined;
    const children = node.children.flatMap((child) => this.referenceOf(child) ?? []);
    // A component has no name or metadata of its own, so an instance with either needs an object.
    const plain = children.length === 0 && !node.metadata && [own?.name, ''].includes(node.name);
    const parts = own ? [own, ...children] : children;
    const reference = plain || parts.length === 0 ? own : this.addAssembly(node, parts);
    if (!reference || isIdentity(node.matrix)) return reference;
    return {
      ...reference,
      matrix: [this.basis, node.matrix, this.inverse, reference.matrix].reduce(multiply),
    };
  });

  private surfaceOf(node: SceneNode): ObjectReference | undefined {
    const { numbers, surfaces } = this;
    for (const mesh of node.meshes) if (!numbers.has(mesh)) numbers.set(mesh, numbers.size);
    const key = node.meshes.map((mesh) => numbers.get(mesh)).join();
    if (surfaces.has(key)) return surfaces.get(key);

    const surface = toSurface(node.meshes, this.basis, this.properties);
    this.collapsed += surface.collapsed;
    let reference: ObjectReference | undefined;
    if (surface.triangles > 0) {
      reference = this.open(node.name || node.meshes[0].name, translation(...surface.origin));
      this.content.push(surface, '</object>\n');
    }
    surfaces.set(key, reference);
    return reference;
  }

  private addAssembly(
    { name, metadata = {} }: SceneNode,
    parts: ObjectReference[],
  ): ObjectReference {
    const reference = this.open(name, IDENTITY);
    const entries = describeMetadata(metadata);
    const group = entries && `<metadatagroup>\n${entries}</metadatagroup>\n`;
    const components = parts.map(({ id, matrix }) => describeReference('component', id, matrix));
    this.content.push(`>\n${group}<components>\n${components.join('')}</components>\n</object>\n`);
    return reference;
  }

  private open(name: string, matrix: Matrix): ObjectReference {
    const id = this.properties.nextId();
    this.content.push(`<object id="${id}" type="model"${name && ` name="${escapeXml(name)}"`}`);
    return { id, name, matrix };
  }
}

function describeReference(element: string, id: number, matrix: Matrix): string {
  // Changing the basis leaves noise in the last digits.
  const clean = isIdentity(matrix) ? matrix : matrix.map((value) => Number(value.toPrecision(14)));
  if (isIdentity(clean)) return `<${element} objectid="${id}"/>\n`;
  return `<${element} objectid="${id}" transform="${clean.filter((_, i) => i % 4 < 3).join(' ')}"/>\n`;
}
