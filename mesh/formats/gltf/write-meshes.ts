import {
  boundsOf,
  FLOAT32_WARNING_REACH,
  localOrigin,
  losesDetailAsFloat32,
} from '../../geometry/bounds.js';
import { writeUnitVectors } from '../../geometry/complete-normals.js';
import { translation, type Vector3 } from '../../geometry/matrix.js';
import { transformPoints } from '../../geometry/transform.js';
import { triangulate } from '../../geometry/triangulate.js';
import { unifyVertices } from '../../geometry/vertices.js';
import { clampUnit } from '../../scene/color.js';
import { groupByMaterial, selectPolygons } from '../../scene/layers.js';
import type { Layer, Mesh } from '../../scene/mesh.js';
import type { WriteContext } from '../format.js';
import { FLOAT, UNSIGNED_INT, UNSIGNED_SHORT } from './constants.js';
import { unlessEmpty, type Fill, type GltfDocument, type JsonObject } from './document.js';
import { mendInfluences } from './mend.js';
import type { MaterialWriter } from './write-materials.js';

const MODES = { points: 0, lines: 1 };

/** The part of a primitive that does not depend on which materials an instance binds. */
interface Geometry {
  /** An index into the mesh's materials. */
  slot: number;
  attributes: Record<string, number>;
  indices?: number;
  targets?: JsonObject[];
}

interface Encoded {
  mesh: Mesh;
  origin?: Vector3;
  geometries: Geometry[];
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

type FloatFill = Fill<Float32Array, typeof FLOAT>;
const fillNormals: FloatFill = (source, target, at) => writeUnitVectors(source, target, at, 3);
const fillTangents: FloatFill = (source, target, at) => writeUnitVectors(source, target, at, 4);
const fillUvs: FloatFill = (source, target, at) => {
  for (let i = 0; i < source.length; i += 2) {
    target[at + i] = source[i];
    target[at + i + 1] = 1 - source[i + 1];
  }
};
const fillColors: FloatFill = (source, target, at) => {
  for (let i = 0; i < source.length; i++) target[at + i] = clampUnit(source[i]);
};

export class MeshWriter {
  /** By index array, which instances that differ only in their materials share. */
  private readonly encoded = new Map<Uint32Array, Encoded>();
  /** By first mesh. */
  private readonly written = new Map<Mesh, Written>();

  constructor(
    private readonly document: GltfDocument,
    private readonly materials: MaterialWriter,
    private readonly context: WriteContext,
  ) {}

  /** The meshes of a node: one glTF mesh, unless they need different origins. */
  write(meshes: Mesh[]): WrittenMesh[] {
    if (meshes.length === 0) return [];
    const next = this.written.get(meshes[0]);
    for (let it = next; it; it = it.next) {
      if (it.meshes.length === meshes.length && it.meshes.every((mesh, i) => mesh === meshes[i]))
        return it.result;
    }

    const result =
      meshes.length === 1 ? [this.add(meshes)] : this.group(meshes).map((it) => this.add(it));
    this.written.set(meshes[0], { meshes, result, next });
    return result;
  }

  /** Meshes can be primitives of one glTF mesh if they stay in place and morph alike. */
  private group(meshes: Mesh[]): Mesh[][] {
    const groups = new Map<unknown, Mesh[]>();
    for (const mesh of meshes) {
      const key = this.encode(mesh).origin ?? mesh.morphTargets?.length ?? 0;
      if (!groups.get(key)?.push(mesh)) groups.set(key, [mesh]);
    }
    return [...groups.values()];
  }

  private add(meshes: Mesh[]): WrittenMesh {
    const { name, morphTargets, metadata } = meshes[0];
    const { origin, geometries } = this.encode(meshes[0]);
    const primitives = geometries.map((geometry) => this.primitive(meshes[0], geometry));
    for (let i = 1; i < meshes.length; i++) {
      for (const it of this.encode(meshes[i]).geometries)
        primitives.push(this.primitive(meshes[i], it));
    }
    const json: JsonObject = { name: name || undefined, primitives };
    if (morphTargets?.length) json.weights = morphTargets.map((it) => it.weight);
    if (morphTargets?.some((it) => it.name)) {
      json.extras = { ...metadata, targetNames: morphTargets.map((it) => it.name) };
    } else if (metadata) json.extras = unlessEmpty(metadata);
    return { index: this.document.lists.meshes.push(json) - 1, origin };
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

  private encode(mesh: Mesh): Encoded {
    const next = this.encoded.get(mesh.indices);
    for (let it = next; it; it = it.next) if (sameGeometry(it.mesh, mesh)) return it;

    // Joints place a skinned mesh, so no node could move it back.
    const isFar = losesDetailAsFloat32(mesh.positions);
    const origin = isFar && !mesh.attributes?.JOINTS_0 ? localOrigin(mesh.positions) : undefined;
    const encodePart = (slot: number, part: Mesh): Geometry =>
      this.geometry(slot, triangulate(unifyVertices(part)), isFar, origin);
    const geometries = mesh.polygonMaterials
      ? Array.from(groupByMaterial(mesh), ([slot, polygons]) =>
          encodePart(slot, selectPolygons(mesh, polygons)),
        )
      : [encodePart(0, mesh)];
    const encoded = { mesh, origin, geometries, next };
    this.encoded.set(mesh.indices, encoded);
    return encoded;
  }

  private geometry(slot: number, mesh: Mesh, isFar: boolean, origin?: Vector3): Geometry {
    const { document } = this;
    const positions = origin
      ? transformPoints(mesh.positions, translation(-origin[0], -origin[1], -origin[2]))
      : mesh.positions;
    if (isFar && losesDetailAsFloat32(positions, FLOAT32_WARNING_REACH)) {
      this.context.warnings.add(
        'PRECISION_LOST',
        'A mesh is so wide that the 32-bit numbers of glTF round its coordinates.',
      );
    }
    const attributes: Record<string, number> = { POSITION: this.positions(positions) };
    if (mesh.normals) attributes.NORMAL = this.layer(mesh.normals, fillNormals);
    if (mesh.normals && mesh.tangents) attributes.TANGENT = this.layer(mesh.tangents, fillTangents);
    else if (mesh.tangents ?? mesh.binormals) {
      this.context.warnings.add(
        'TANGENTS_DROPPED',
        'glTF holds tangents only beside normals, and binormals only beside tangents.',
      );
    }
    for (let set = 0; set < mesh.uvSets.length; set++) {
      attributes[set === 0 ? 'TEXCOORD_0' : `TEXCOORD_${set}`] = this.layer(
        mesh.uvSets[set],
        fillUvs,
      );
    }
    if (mesh.colors) attributes.COLOR_0 = this.layer(mesh.colors, fillColors);
    if (mesh.attributes) this.addOthers(mesh, attributes);

    const count = positions.length / 3;
    const isListed = mesh.kind === 'points' && mesh.indices.length === count;
    // The index 65535 restarts a strip, so 16 bits serve for no more than that many vertices.
    const indices = isListed
      ? undefined
      : document.addAccessor(
          'indices',
          count > 65_535 ? UNSIGNED_INT : UNSIGNED_SHORT,
          1,
          mesh.indices,
        );
    const targets = mesh.morphTargets?.map((target) => ({
      POSITION: this.positions(target.positions?.values ?? new Float32Array(count * 3)),
      NORMAL: mesh.normals && target.normals && this.layer(target.normals),
      TANGENT:
        attributes.TANGENT === undefined
          ? undefined
          : target.tangents && this.layer(target.tangents),
    }));
    return { slot, attributes, indices, targets: unlessEmpty(targets) };
  }

  private addOthers(mesh: Mesh, attributes: Record<string, number>): void {
    const { document } = this;
    mendInfluences(mesh).forEach(({ joints, weights }, set) => {
      attributes[`JOINTS_${set}`] = document.addAccessor('vertices', UNSIGNED_SHORT, 4, joints);
      attributes[`WEIGHTS_${set}`] = document.addAccessor('vertices', FLOAT, 4, weights);
    });
    for (const [name, layer] of Object.entries(mesh.attributes ?? {})) {
      if (/^COLOR_\d+$/.test(name) && mesh.colors) attributes[name] = this.layer(layer, fillColors);
      else if (!/^(JOINTS|WEIGHTS)_/.test(name))
        attributes[name.replace(/^_?/, '_')] = this.layer(layer);
    }
  }

  private positions(values: Float64Array | Float32Array): number {
    const bounds = boundsOf(values);
    for (let axis = 0; axis < 3; axis++) {
      bounds.min[axis] = Math.fround(bounds.min[axis]);
      bounds.max[axis] = Math.fround(bounds.max[axis]);
    }
    return this.document.addAccessor('vertices', FLOAT, 3, values, undefined, bounds);
  }

  private layer({ size, values }: Layer, fill?: FloatFill): number {
    return this.document.addAccessor('vertices', FLOAT, size, values, fill);
  }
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
