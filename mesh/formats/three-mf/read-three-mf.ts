// Reads a 3MF package into a scene.
import { checkLimit } from '../../checks/limits.js';
import { MeshError, quote } from '../../errors.js';
import { IDENTITY, multiply, scaling, toMetresYUp } from '../../geometry/matrix.js';
import type { XmlElement } from '../../io/xml-element.js';
import { readZip } from '../../io/zip.js';
import { createNode, createScene, type Scene, type SceneNode } from '../../scene/scene.js';
import { countScene } from '../../scene/walk.js';
import type { ReadContext } from '../format.js';
import { readMesh } from './mesh.js';
import { readMetadata, readOwnMetadata } from './metadata.js';
import { Package } from './package.js';
import type { ModelPart } from './part.js';
import { Properties } from './properties.js';
import {
  markComponents,
  readSlicerSettings,
  type SlicerPart,
  splitVolumes,
} from './slicer-parts.js';
import { readTransform } from './transform.js';

const MILLIMETRE = 0.001;

/** Extensions change the shape of an object or a mesh with these elements, which we do not read. */
const UNREAD_SHAPES = new Map([
  ['beamlattice', 'beams'],
  ['booleanshape', 'boolean operations'],
  ['displacementmesh', 'displacements'],
  ['levelset', 'volumetric data'],
  ['mirrormesh', 'mirrored copies'],
]);

export async function readThreeMf(bytes: Uint8Array, context: ReadContext): Promise<Scene> {
  const archive = new Package(await readZip(bytes, context.limits, '3MF'), context);
  const main = await archive.main();
  const items = main.model.all('build').flatMap((build) => build.all('item'));
  if (items.length === 0) {
    const { message } = main.model.error('the build has no items, so there is nothing to show');
    throw new MeshError('NO_GEOMETRY', message);
  }
  const objects = new ObjectReader(archive, main);
  const root = createNode({
    matrix: toMetresYUp(objects.metresPerUnit, 'Z'),
    children: items.map((item) => objects.place(item, main, 1)),
  });
  await objects.finish();
  return createScene({ roots: [root], metadata: readMetadata(main.model) });
}

type Contents = Pick<SceneNode, 'name' | 'meshes' | 'children' | 'metadata'>;

class ObjectReader {
  /** An entry is null while its object is being read, which is how a cycle is detected. */
  private readonly objects = new Map<XmlElement, Contents | null>();
  private readonly properties = new Map<ModelPart, Properties>();
  private readonly slicerMarks: ReturnType<typeof readSlicerSettings>;
  private readonly cuts: { solid: SceneNode; cutters: SceneNode[]; owner: string }[] = [];
  readonly metresPerUnit: number;

  constructor(
    private readonly archive: Package,
    private readonly main: ModelPart,
  ) {
    this.metresPerUnit = main.metresPerUnit ?? MILLIMETRE;
    this.slicerMarks = readSlicerSettings(archive);
  }

  /**
   * Makes the node for a build item or a component. Nodes of one object share its meshes and
   * children.
   */
  place(reference: XmlElement, from: ModelPart, depth: number): SceneNode {
    checkLimit(this.archive.context.limits, 'depth', depth, 'The 3MF model');
    const part = this.archive.partFor(reference, from);
    const object = part.object(reference);
    if (this.objects.get(object) === null)
      throw reference.error(
        `the object ${quote(object.attribute('id') ?? '')} is a component of itself`,
      );
    const node = createNode(this.objects.get(object) ?? this.readObject(object, part, depth));
    const ratio = this.unitOf(part) / this.unitOf(from);
    node.matrix = multiply(readTransform(reference), ratio === 1 ? IDENTITY : scaling(ratio));
    const own = readOwnMetadata(reference);
    if (own) node.metadata = { ...node.metadata, ...own };
    return node;
  }

  /** Does the work that needs a codec or WebAssembly, once every object has been placed. */
  async finish(): Promise<void> {
    const { context } = this.archive;
    for (const { decals } of this.properties.values())
      for (const decal of decals.values()) await decal.paint(context);

    for (const { solid, cutters, owner } of this.cuts) {
      countScene(createScene({ roots: [solid, ...cutters] }), context.limits, 'The 3MF model');
      const meshes = (await import('./subtract.js')).subtract(solid, cutters);
      if (meshes) Object.assign(solid, { meshes, matrix: IDENTITY, children: [] });
      context.warnings.add(
        meshes ? 'REPAIRED' : 'UNSUPPORTED_CONTENT',
        meshes
          ? `The negative parts of ${owner} were cut out of it.`
          : `The negative parts of ${owner} are left out, and cut nothing from a part unless both are closed surfaces.`,
      );
    }
  }

  private propertiesOf(part: ModelPart): Properties {
    const properties = this.properties.get(part) ?? new Properties(part, this.archive);
    this.properties.set(part, properties);
    return properties;
  }

  /** Returns the parts that are printed. As in a slicer, a negative part cuts those before it. */
  private printed(parts: SlicerPart[], owner: string): SceneNode[] {
    const solids: SceneNode[] = [];
    let cutters: SceneNode[] = [];
    for (const { node, role } of parts.toReversed()) {
      if (!role) {
        solids.push(node);
        if (cutters.length > 0) this.cuts.push({ solid: node, cutters, owner });
      } else if (role === 'negative part') cutters = [...cutters, node];
      else {
        const message = `A ${role} of ${owner} only steers a slicer, and is left out.`;
        this.archive.context.warnings.add('UNSUPPORTED_CONTENT', message);
      }
    }
    return solids.reverse();
  }

  private unitOf(part: ModelPart): number {
    return part.metresPerUnit ?? this.metresPerUnit;
  }

  private readObject(object: XmlElement, part: ModelPart, depth: number): Contents {
    this.objects.set(object, null);
    const name = object.attribute('name') ?? '';
    const owner = `the 3MF object ${quote(name || (object.attribute('id') ?? ''))}`;
    const element = object.child('mesh') ?? object.child('displacementmesh');
    const mesh = element && readMesh(object, element, part, this.propertiesOf(part));
    // A boolean shape names its base object just as a component does.
    const components = object.child('components')?.all('component') ?? object.all('booleanshape');
    for (const child of object.children.concat(element?.children ?? [])) {
      const what = UNREAD_SHAPES.get(child.name);
      if (!what) continue;
      this.archive.context.warnings.add(
        'UNSUPPORTED_CONTENT',
        `The ${what} of ${owner} are not read.`,
      );
    }
    const contents = {
      name,
      meshes: mesh ? [mesh] : [],
      children: components.map((component) => this.place(component, part, depth + 1)),
      metadata: readOwnMetadata(object),
    };
    const marks = part === this.main && this.slicerMarks.get(object.number('id'));
    if (marks) {
      const parts = markComponents(components, contents.children, marks);
      contents.children = this.printed(
        mesh ? [...splitVolumes(mesh, marks), ...parts] : parts,
        owner,
      );
      contents.meshes = [];
    }
    this.objects.set(object, contents);
    return contents;
  }
}
