import type { Warnings } from '../../checks/warnings.js';
import type { Vector3 } from '../../geometry/matrix.js';
import { FEATURE_IDS, type Mesh } from '../../scene/mesh.js';
import { memoize } from '../../scene/walk.js';
import { unlessEmpty, type GltfDocument, type JsonObject } from './document.js';
import type { FeatureWriter } from './write-features.js';
import { GeometryWriter, type Geometry, type Part } from './write-geometry.js';
import type { MaterialWriter } from './write-materials.js';

const MODES = { points: 0, lines: 1 };

/** If a mesh was moved to keep its precision, its node must put it back at `origin`. */
export interface WrittenMesh {
  index: number;
  origin?: Vector3;
}

/** Writes each glTF mesh once, and each geometry once, however many nodes use them. */
export class MeshWriter {
  private readonly geometry: GeometryWriter;
  /**
   * Encoded geometry is found by its morph targets or else its indices, which its instances share.
   */
  private readonly encoded = memoize((_: object): Part[] => []);
  /** The lists of meshes that have been written are found by their first mesh. */
  private readonly written = memoize((_: Mesh): { meshes: Mesh[]; result: WrittenMesh[] }[] => []);

  constructor(
    private readonly document: GltfDocument,
    private readonly materials: MaterialWriter,
    warnings: Warnings,
    private readonly features?: FeatureWriter,
  ) {
    this.geometry = new GeometryWriter(document.buffer, warnings);
  }

  /** Writes the meshes of a node as one glTF mesh, or as several if they need different origins. */
  write(meshes: Mesh[]): WrittenMesh[] {
    if (meshes.length === 0) return [];
    const earlier = this.written(meshes[0]);
    const same = earlier.find(
      (it) =>
        it.meshes.length === meshes.length && it.meshes.every((mesh, i) => mesh === meshes[i]),
    );
    if (same) return same.result;
    const result = this.addAll(meshes);
    earlier.push({ meshes, result });
    return result;
  }

  /** Meshes can be primitives of one glTF mesh if they stay in place and morph alike. */
  private addAll(meshes: Mesh[]): WrittenMesh[] {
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
    this.document.parts.push(parts);
    return { index: this.document.lists.meshes.push(json) - 1, origin: parts[0].origin };
  }

  private primitive(mesh: Mesh, geometry: Geometry): JsonObject {
    const { slot, attributes, indices, targets } = geometry;
    const material = this.materials.indexOf(mesh.materials[slot], mesh.uvSets.length);
    const json: JsonObject = { attributes, indices, material };
    if (mesh.kind !== 'polygons') json.mode = MODES[mesh.kind];
    if (targets) json.targets = targets;
    const ids = geometry.mesh.attributes?.[FEATURE_IDS];
    const features = ids && this.features?.describeIds(ids.values);
    if (features) json.extensions = this.document.extensions({ EXT_mesh_features: features });
    if (mesh.materialVariants?.size && mesh.materials.length > 0) {
      const { variants } = this.document;
      const mappings = Array.from(mesh.materialVariants, ([name, variant]) => ({
        material: this.materials.indexOf(variant, mesh.uvSets.length),
        variants: [variants.includes(name) ? variants.indexOf(name) : variants.push(name) - 1],
      }));
      json.extensions = { EXT_mesh_features: features, KHR_materials_variants: { mappings } };
    }
    return json;
  }

  private partOf(mesh: Mesh): Part {
    const earlier = this.encoded(mesh.morphTargets ?? mesh.indices);
    const same = earlier.find((part) => sameGeometry(part.mesh, mesh));
    if (same) return { ...same, mesh };
    const part = this.geometry.encode(mesh);
    earlier.push(part);
    return part;
  }
}

const SHARED = [
  'kind',
  'positions',
  'indices',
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
