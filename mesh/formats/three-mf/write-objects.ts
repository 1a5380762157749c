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

/** An object, and where it goes in its parent. */
interface Use {
  id: number;
  name: string;
  matrix: Matrix;
}

/** Turns nodes into objects: each once, and before any that has it as a component. */
export class ObjectList {
  /** The text of the objects, with each mesh still to be written in its place. */
  readonly content: (string | Surface)[] = [];
  collapsed = 0;
  /** Vertices take all of the matrix into the file's space but this, which build items take. */
  private readonly offset: Matrix;
  private readonly basis: Matrix;
  private readonly inverse: Matrix;
  private readonly numbers = new Map<Mesh, number>();
  private readonly surfaces = new Map<string, Use | undefined>();

  constructor(
    private readonly properties: PropertyWriter,
    toFile: Matrix,
  ) {
    this.offset = translation(toFile[12], toFile[13], toFile[14]);
    this.basis = [...toFile.slice(0, 12), 0, 0, 0, 1];
    this.inverse = invert(this.basis) ?? IDENTITY;
  }

  /** The node's build item; empty if there is nothing to print in or under it. */
  addItem(node: SceneNode): string {
    const use = this.useOf(node);
    return use ? describeUse('item', use.id, multiply(this.offset, use.matrix)) : '';
  }

  private readonly useOf = memoize((node: SceneNode): Use | undefined => {
    const own = node.meshes.length > 0 ? this.surfaceOf(node) : undefined;
    const children = node.children.flatMap((child) => this.useOf(child) ?? []);
    // A component has no name or metadata of its own, so an instance with either needs an object.
    const plain = children.length === 0 && !node.metadata && [own?.name, ''].includes(node.name);
    const parts = own ? [own, ...children] : children;
    const use = plain || parts.length === 0 ? own : this.addAssembly(node, parts);
    if (!use || isIdentity(node.matrix)) return use;
    return { ...use, matrix: [this.basis, node.matrix, this.inverse, use.matrix].reduce(multiply) };
  });

  private surfaceOf(node: SceneNode): Use | undefined {
    const { numbers, surfaces } = this;
    for (const mesh of node.meshes) if (!numbers.has(mesh)) numbers.set(mesh, numbers.size);
    const key = node.meshes.map((mesh) => numbers.get(mesh)).join();
    if (surfaces.has(key)) return surfaces.get(key);

    const surface = toSurface(node.meshes, this.basis, this.properties);
    this.collapsed += surface.collapsed;
    let use: Use | undefined;
    if (surface.triangles > 0) {
      use = this.open(node.name || node.meshes[0].name, translation(...surface.origin));
      this.content.push(surface, '</object>\n');
    }
    surfaces.set(key, use);
    return use;
  }

  private addAssembly({ name, metadata = {} }: SceneNode, parts: Use[]): Use {
    const use = this.open(name, IDENTITY);
    const entries = describeMetadata(metadata);
    const group = entries && `<metadatagroup>\n${entries}</metadatagroup>\n`;
    const components = parts.map(({ id, matrix }) => describeUse('component', id, matrix));
    this.content.push(`>\n${group}<components>\n${components.join('')}</components>\n</object>\n`);
    return use;
  }

  private open(name: string, matrix: Matrix): Use {
    const id = this.properties.nextId();
    this.content.push(`<object id="${id}" type="model"${name && ` name="${escapeXml(name)}"`}`);
    return { id, name, matrix };
  }
}

function describeUse(element: string, id: number, matrix: Matrix): string {
  // Changing the basis leaves noise in the last digits.
  const clean = isIdentity(matrix) ? matrix : matrix.map((value) => Number(value.toPrecision(14)));
  if (isIdentity(clean)) return `<${element} objectid="${id}"/>\n`;
  return `<${element} objectid="${id}" transform="${clean.filter((_, i) => i % 4 < 3).join(' ')}"/>\n`;
}
