import type { Vector3 } from '../../geometry/matrix.js';
import type { Mesh } from '../../scene/mesh.js';
import type { PackedMesh } from '../../scene/packed-mesh.js';
import type { Scene, SceneNode } from '../../scene/scene.js';
import { memoize } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { unlessEmpty, type GltfDocument, type JsonObject } from './document.js';
import { GeometryWriter, type Geometry, type Part } from './write-geometry.js';
import type { MaterialWriter } from './write-materials.js';
import { PackedWriter } from './write-packed.js';

const MODES = { points: 0, lines: 1 };

interface Encoded {
  part: Part;
  /** Another with the same index array. */
  next?: Encoded;
}

interface Written {
  meshes: Mesh[];
  result: WrittenMesh[];
  /** Another with the same first mesh. */
  next?: Written;
}

/** A glTF mesh, and where its node must put it if it was moved to keep its precision. */
export interface WrittenMesh {
  index: number;
  origin?: Vector3;
}

export class MeshWriter {
  readonly packed: PackedWriter;
  private readonly geometry: GeometryWriter;
  /** The index arrays that more than one instance may use. Only their meshes are remembered. */
  private readonly shared: Set<Uint32Array>;
  /** By index array, which instances that differ only in their materials share. */
  private readonly encoded = new Map<Uint32Array, Encoded>();
  /** By first mesh. */
  private readonly written = new Map<Mesh, Written>();
  /** For a packed mesh that has to take the long way. */
  private readonly addUnpacked = memoize((mesh: PackedMesh) => this.addAll([mesh.view()]));

  constructor(
    scene: Scene,
    private readonly document: GltfDocument,
    private readonly materials: MaterialWriter,
    { warnings, inventory }: WriteContext,
  ) {
    this.geometry = new GeometryWriter(document.buffer, warnings);
    this.packed = new PackedWriter(inventory.packed, document, materials);
    this.shared = inventory.meshes.length > 0 ? findShared(scene) : new Set();
  }

  /** The meshes of a node: one glTF mesh, unless they need different origins. */
  write({ meshes, packed }: SceneNode): WrittenMesh[] {
    if (packed) return this.writePacked(packed);
    if (meshes.length === 0) return [];
    if (!this.isShared(meshes[0])) return this.addAll(meshes);
    const next = this.written.get(meshes[0]);
    for (let it = next; it; it = it.next) {
      if (it.meshes.length === meshes.length && it.meshes.every((mesh, i) => mesh === meshes[i]))
        return it.result;
    }
    const result = this.addAll(meshes);
    this.written.set(meshes[0], { meshes, result, next });
    return result;
  }

  private writePacked(mesh: PackedMesh): WrittenMesh[] {
    const index = this.packed.indexOf(mesh);
    return index < 0 ? this.addUnpacked(mesh) : [{ index, origin: this.packed.originOf(mesh) }];
  }

  private isShared({ indices }: Mesh): boolean {
    return this.shared.size > 0 && this.shared.has(indices);
  }

  /** Meshes can be primitives of one glTF mesh if they stay in place and morph alike. */
  private addAll(meshes: Mesh[]): WrittenMesh[] {
    if (meshes.length === 1) return [this.add([this.partOf(meshes[0])])];
    const groups = new Map<unknown, Part[]>();
    for (const mesh of meshes) {
      const part = this.partOf(mesh);
      const key = part.origin ?? mesh.morphTargets?.length ?? 0;
      if (!groups.get(key)?.push(part)) groups.set(key, [part]);
    }
    return Array.from(groups.values(), (parts) => this.add(parts));
  }

  private add(parts: Part[]): WrittenMesh {
    const { name, morphTargets, metadata } = parts[0].mesh;
    const primitives: JsonObject[] = [];
    for (const { mesh, geometries } of parts)
      for (const geometry of geometries) primitives.push(this.primitive(mesh, geometry));
    const json: JsonObject = { name: name || undefined, primitives };
    if (morphTargets?.length) json.weights = morphTargets.map((it) => it.weight);
    if (morphTargets?.some((it) => it.name)) {
      json.extras = { ...metadata, targetNames: morphTargets.map((it) => it.name) };
    } else if (metadata) json.extras = unlessEmpty(metadata);
    return { index: this.document.meshes.addFinished(json), origin: parts[0].origin };
  }

  private primitive(mesh: Mesh, { slot, attributes, indices, targets }: Geometry): JsonObject {
    const material = this.materials.indexOf(mesh.materials[slot], mesh.uvSets.length);
    const json: JsonObject = { attributes, indices, material };
    if (mesh.kind !== 'polygons') json.mode = MODES[mesh.kind];
    if (targets) json.targets = targets;
    if (mesh.materialVariants?.size && mesh.materials.length > 0) {
      const { variants } = this.document;
      const mappings = Array.from(mesh.materialVariants, ([name, variant]) => ({
        material: this.materials.indexOf(variant, mesh.uvSets.length),
        variants: [variants.includes(name) ? variants.indexOf(name) : variants.push(name) - 1],
      }));
      json.extensions = { KHR_materials_variants: { mappings } };
    }
    return json;
  }

  private partOf(mesh: Mesh): Part {
    if (!this.isShared(mesh)) return this.geometry.encode(mesh);
    const next = this.encoded.get(mesh.indices);
    for (let it = next; it; it = it.next)
      if (sameGeometry(it.part.mesh, mesh)) return { ...it.part, mesh };
    const part = this.geometry.encode(mesh);
    this.encoded.set(mesh.indices, { part, next });
    return part;
  }
}

function findShared({ roots }: Scene): Set<Uint32Array> {
  const [met, shared] = [new Set<Uint32Array>(), new Set<Uint32Array>()];
  const visit = (nodes: SceneNode[], areInstances: boolean): void =>
    nodes.forEach(({ meshes, children, instanced }) => {
      for (let i = 0; i < meshes.length; i++) {
        const { size } = met;
        if (met.add(meshes[i].indices).size === size || areInstances) shared.add(meshes[i].indices);
      }
      if (children.length > 0) visit(children, instanced === true);
    });
  visit(roots, false);
  return shared;
}

const SHARED = [
  'kind',
  'positions',
  'polygonStarts',
  'normals',
  'tangents',
  'uvSets',
  'colors',
  'polygonMaterials',
  'attributes',
  'morphTargets',
] as const;

function sameGeometry(a: Mesh, b: Mesh): boolean {
  return (
    SHARED.every((key) => a[key] === b[key]) &&
    (!a.polygonMaterials || a.materials.length === b.materials.length)
  );
}
