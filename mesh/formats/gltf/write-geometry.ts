import type { Warnings } from '../../checks/warnings.js';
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
import { createMesh, type Layer, type Mesh } from '../../scene/mesh.js';
import { FLOAT, UNSIGNED_INT, UNSIGNED_SHORT } from './constants.js';
import { type JsonObject, unlessEmpty } from './document.js';
import { mendInfluences } from './mend.js';
import type { BufferWriter, FloatFill } from './write-buffer.js';

/** This is the part of a primitive that does not depend on which materials an instance binds. */
export interface Geometry {
  /** This is an index into the mesh's materials. */
  slot: number;
  /** The primitive as it is written, except that its positions are not yet rounded to 32 bits. */
  mesh: Mesh;
  attributes: Record<string, number>;
  indices?: number;
  targets?: JsonObject[];
}

/** A part is a mesh whose data is in the buffer. */
export interface Part {
  mesh: Mesh;
  origin?: Vector3;
  geometries: Geometry[];
}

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

/** Puts the vertices and indices of meshes into the buffer. */
export class GeometryWriter {
  constructor(
    private readonly buffer: BufferWriter,
    private readonly warnings: Warnings,
  ) {}

  encode(source: Mesh): Part {
    const isSplit = source.polygonMaterials !== undefined;
    // A point that is not used, and so is dropped, must have no say in the origin.
    const mesh =
      isSplit && !losesDetailAsFloat32(source.positions) ? source : unifyVertices(source);
    // Joints place a skinned mesh, so no node could move it back.
    const isFar = losesDetailAsFloat32(mesh.positions);
    const origin = isFar && !mesh.attributes?.JOINTS_0 ? localOrigin(mesh.positions) : undefined;
    const geometries = isSplit
      ? Array.from(groupByMaterial(mesh), ([slot, polygons]) =>
          this.geometry(slot, unifyVertices(selectPolygons(mesh, polygons)), isFar, origin),
        )
      : [this.geometry(0, mesh, isFar, origin)];
    return { mesh: source, origin, geometries };
  }

  private geometry(slot: number, unified: Mesh, isFar: boolean, origin?: Vector3): Geometry {
    const { buffer } = this;
    const mesh = buffer.arrange(toPrimitive(triangulate(unified), origin));
    const { positions } = mesh;
    if (isFar && losesDetailAsFloat32(positions, FLOAT32_WARNING_REACH)) {
      this.warnings.add(
        'PRECISION_LOST',
        'A mesh is so wide that the 32-bit numbers of glTF round its coordinates.',
      );
    }
    const attributes: Record<string, number> = {
      POSITION: buffer.addPositions(positions, unified.precision),
    };
    const add = (semantic: string, layer: Layer, fill?: FloatFill): void => {
      attributes[semantic] = buffer.addAttribute(semantic, layer, fill);
    };
    if (mesh.normals) add('NORMAL', mesh.normals, fillNormals);
    if (mesh.tangents) add('TANGENT', mesh.tangents, fillTangents);
    else if (unified.tangents ?? unified.binormals) {
      this.warnings.add(
        'TANGENTS_DROPPED',
        'glTF holds tangents only beside normals, and binormals only beside tangents.',
      );
    }
    mesh.uvSets.forEach((uvs, set) => add(`TEXCOORD_${set}`, uvs, fillUvs));
    if (mesh.colors) add('COLOR_0', mesh.colors, fillColors);
    for (const [name, layer] of Object.entries(mesh.attributes ?? {})) {
      if (name.startsWith('JOINTS_'))
        attributes[name] = buffer.addAccessor('vertices', UNSIGNED_SHORT, 4, layer.values);
      else add(name, layer, name.startsWith('COLOR_') ? fillColors : undefined);
    }

    const count = positions.length / 3;
    const isListed = mesh.kind === 'points' && mesh.indices.length === count;
    // The index 65535 restarts a strip, so 16 bits serve for no more than that many vertices.
    const indices = isListed
      ? undefined
      : buffer.addIndices(mesh, count > 65_535 ? UNSIGNED_INT : UNSIGNED_SHORT);
    const targets = mesh.morphTargets?.map((target) => ({
      POSITION: this.displacements(target.positions?.values ?? new Float32Array(count * 3)),
      NORMAL: mesh.normals && target.normals && this.layer(target.normals),
      TANGENT: mesh.tangents && target.tangents && this.layer(target.tangents),
    }));
    return { slot, mesh, attributes, indices, targets: unlessEmpty(targets) };
  }

  private displacements(values: Float32Array): number {
    return this.buffer.addAccessor('vertices', FLOAT, 3, values, undefined, boundsOf(values));
  }

  private layer({ size, values }: Layer): number {
    return this.buffer.addAccessor('vertices', FLOAT, size, values);
  }
}

/** Keeps what a primitive can hold of a mesh whose layers all have one value for each vertex. */
function toPrimitive(mesh: Mesh, origin?: Vector3): Mesh {
  const { kind, indices, normals, uvSets, colors, morphTargets } = mesh;
  const positions = origin
    ? transformPoints(mesh.positions, translation(-origin[0], -origin[1], -origin[2]))
    : mesh.positions;
  const [tangents, attributes] = [normals && mesh.tangents, mesh.attributes && otherLayersOf(mesh)];
  // prettier-ignore
  return createMesh({ kind, positions, indices, normals, tangents, uvSets, colors, attributes, morphTargets });
}

/** glTF requires an underscore before the name of any attribute that it does not define. */
function otherLayersOf(mesh: Mesh): Record<string, Layer> {
  const layers: Record<string, Layer> = {};
  mendInfluences(mesh).forEach(({ joints, weights }, set) => {
    layers[`JOINTS_${set}`] = { mapping: 'controlPoint', size: 4, values: joints };
    layers[`WEIGHTS_${set}`] = { mapping: 'controlPoint', size: 4, values: weights };
  });
  for (const [name, layer] of Object.entries(mesh.attributes ?? {})) {
    if (/^COLOR_\d+$/.test(name) && mesh.colors) layers[name] = layer;
    else if (!/^(JOINTS|WEIGHTS)_/.test(name)) layers[name.replace(/^_?/, '_')] = layer;
  }
  return layers;
}
