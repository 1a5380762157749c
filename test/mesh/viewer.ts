// Opens a view as its users do, in three.js with only the meshopt decoder.
import { Box3, Matrix4, Raycaster, Texture, Vector3 } from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import type { MeshFile } from '../../mesh/files.js';
import { makeView, type ModelInput } from '../../mesh/index.js';
import { expectValidGltf, gltfJson } from './scene-checker.js';

export type Opened = Awaited<ReturnType<typeof openView>>;

/** Makes a view, has the Khronos validator judge it packed and unpacked, and loads it. */
export async function openView(source: ModelInput) {
  const view = await makeView(source);
  const json = gltfJson(view.file);
  await expectValidGltf([view.file]);
  await expectValidGltf(await unpack(view.file));
  expect([...json.buffers, ...(json.images ?? [])].filter(({ uri }) => uri)).toEqual([]);
  return { ...view, json, ...(await load(view.file)) };
}

export async function load({ bytes }: MeshFile) {
  const { scene, animations } = await new GLTFLoader()
    .setMeshoptDecoder(MeshoptDecoder)
    // Node cannot decode images.
    .register(() => ({ name: 'EXT_texture_webp', loadTexture: async () => new Texture() }))
    .parseAsync(new Uint8Array(bytes).buffer, '');
  scene.updateMatrixWorld(true);
  const draws: any[] = [];
  scene.traverse((object: any) => object.geometry && draws.push(object));
  return { scene, animations, draws };
}

/** The bytes of a buffer view that is not compressed, or of a part of the binary chunk. */
export function bytesOf({ bytes }: MeshFile, { byteOffset = 0, byteLength }: any) {
  const data = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = 28 + data.readUInt32LE(12) + byteOffset;
  return data.subarray(start, start + byteLength);
}

/** The validator does not look into compressed data, so it is given that decoded too. */
async function unpack(glb: MeshFile): Promise<MeshFile[]> {
  await MeshoptDecoder.ready;
  const json = gltfJson(glb);
  const files: MeshFile[] = json.bufferViews.map((view: any, i: number) => {
    const packed = view.extensions?.EXT_meshopt_compression;
    const bytes = packed ? new Uint8Array(view.byteLength) : bytesOf(glb, view);
    if (packed) {
      const { count, byteStride, mode, filter } = packed;
      MeshoptDecoder.decodeGltfBuffer(bytes, count, byteStride, bytesOf(glb, packed), mode, filter);
    }
    Object.assign(view, { buffer: i, byteOffset: 0, extensions: undefined });
    return { name: `${i}.bin`, bytes };
  });
  json.buffers = files.map(({ name, bytes }) => ({ uri: name, byteLength: bytes.length }));
  return [{ name: 'view.gltf', bytes: Buffer.from(JSON.stringify(json)) }, ...files];
}

export function featureIdOf({ object, instanceId, face }: any): number {
  const { attributes } = object.geometry;
  return object.isInstancedMesh
    ? attributes._FEATURE_ID_0.getX(instanceId)
    : attributes._feature_id_0.getX(face.a);
}

/** Casts a ray straight down on a point of the model's plan. */
export function hitFromAbove({ scene, offset }: Opened, x: number, z: number) {
  const from = new Vector3(x - offset[0], 500, z - offset[2]);
  return new Raycaster(from, new Vector3(0, -1, 0)).intersectObject(scene)[0];
}

/** Reads the table from feature id to GlobalId. */
export function globalIdsOf({ file, json }: Opened): string[] {
  const [{ count, properties }] = json.extensions.EXT_structural_metadata.propertyTables;
  const text = bytesOf(file, json.bufferViews[properties.globalId.values]);
  const offsets = bytesOf(file, json.bufferViews[properties.globalId.stringOffsets]);
  return Array.from({ length: count }, (_, row) =>
    text.toString('utf8', offsets.readUInt32LE(row * 4), offsets.readUInt32LE(row * 4 + 4)),
  );
}

/** Every vertex as it is posed, in the model's coordinates. */
export function pointsOf({ draws, offset = [0, 0, 0] }: { draws: any[]; offset?: number[] }) {
  return draws.flatMap((draw) =>
    Array.from({ length: draw.geometry.attributes.position.count }, (_, i): number[] => {
      const point = new Vector3().fromBufferAttribute(draw.geometry.attributes.position, i);
      draw.getVertexPosition?.(i, point);
      return point
        .applyMatrix4(draw.matrixWorld)
        .add(new Vector3(...offset))
        .toArray();
    }),
  );
}

/**
 * Measures the triangles of each feature id, in the model's coordinates. On the way it holds each
 * draw to what it declares, and each triangle to one id.
 */
export function measureFeatures({ draws, offset }: Opened) {
  const features = new Map<number, { triangles: number; volume: number; box: any }>();
  for (const object of draws) {
    const { index, attributes } = object.geometry;
    const seen = new Set<number>();
    for (let instanceId = 0; instanceId < object.count; instanceId++) {
      const matrix = new Matrix4();
      object.getMatrixAt?.(instanceId, matrix);
      matrix.premultiply(object.matrixWorld);
      if (matrix.determinant() <= 0) throw new Error('three.js cannot mirror an instance.');
      for (let i = 0; i < index.count; i += 3) {
        const corners = [0, 1, 2].map((n) => index.getX(i + n));
        const [id, ...others] = corners.map((a) =>
          featureIdOf({ object, instanceId, face: { a } }),
        );
        if (others.some((other) => other !== id)) throw new Error(`${id} shares a triangle.`);
        const [a, b, c] = corners.map((at) =>
          new Vector3().fromBufferAttribute(attributes.position, at).applyMatrix4(matrix),
        );
        const feature = features.get(id) ?? { triangles: 0, volume: 0, box: new Box3() };
        features.set(id, feature);
        seen.add(id);
        feature.triangles++;
        feature.volume += a.dot(b.clone().sub(a).cross(c.clone().sub(a))) / 6;
        for (const point of [a, b, c]) feature.box.expandByPoint(point.add(new Vector3(...offset)));
      }
    }
    const declared = object.isInstancedMesh
      ? object.userData.gltfExtensions.EXT_instance_features
      : object.userData.gltfExtensions?.EXT_mesh_features;
    if (!declared) {
      expect(seen.size).toBe(1);
      continue;
    }
    const [{ featureCount, nullFeatureId, attribute }] = declared.featureIds;
    seen.delete(nullFeatureId);
    expect([featureCount, attribute]).toEqual([seen.size, 0]);
  }
  return features;
}

export function cornersOf(box: any): number[] {
  return [...box.min.toArray(), ...box.max.toArray()];
}

/** The largest coordinate that any node or vertex holds. */
export function largestNumber({ json }: Opened): number {
  const numbers = [
    ...json.nodes.flatMap((node: any) => node.translation ?? []),
    ...json.accessors.flatMap(({ min = [], max = [] }: any) => [...min, ...max]),
  ];
  return Math.max(...numbers.map(Math.abs));
}
