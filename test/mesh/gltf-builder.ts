// Hand-made glTF, so that the reader is tested on files that our writer did not shape.
const COMPONENT_TYPES: Record<string, number> = {
  Int8Array: 5120,
  Uint8Array: 5121,
  Int16Array: 5122,
  Uint16Array: 5123,
  Uint32Array: 5125,
  Float32Array: 5126,
};
const SIZES = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT4: 16 };

export class GltfBuilder {
  readonly json: any = { asset: { version: '2.0' }, accessors: [], bufferViews: [], buffers: [] };

  view(data: ArrayBufferView, more = {}) {
    const { byteLength } = data;
    const base64 = Buffer.from(data.buffer, data.byteOffset, byteLength).toString('base64');
    const buffer =
      this.json.buffers.push({
        byteLength,
        uri: `data:application/octet-stream;base64,${base64}`,
      }) - 1;
    return this.json.bufferViews.push({ buffer, byteLength, ...more }) - 1;
  }

  accessor(
    type: keyof typeof SIZES,
    data: number[] | (ArrayBufferView & { length: number }),
    more = {},
  ) {
    const values = Array.isArray(data) ? Float32Array.from(data) : data;
    const componentType = COMPONENT_TYPES[values.constructor.name];
    return (
      this.json.accessors.push({
        bufferView: this.view(values),
        componentType,
        type,
        count: values.length / SIZES[type],
        ...more,
      }) - 1
    );
  }

  /** A right triangle of area 0.5 that faces +Z. */
  triangle() {
    return this.accessor('VEC3', [0, 0, 0, 1, 0, 0, 0, 1, 0]);
  }

  /** A file whose one node has this primitive, unless `more` says otherwise. */
  build(primitive: object, more = {}) {
    return JSON.stringify({
      ...this.json,
      scenes: [{ nodes: [0] }],
      nodes: [{ mesh: 0 }],
      meshes: [{ primitives: [primitive] }],
      ...more,
    });
  }
}

/** A triangle with a skin, a morph target, two animations and a clear-coated, textured material. */
export function riggedGltf(image: Buffer) {
  const gltf = new GltfBuilder();
  const attributes = {
    POSITION: gltf.triangle(),
    TEXCOORD_0: gltf.accessor('VEC2', [0, 0, 1, 0, 0, 1]),
    JOINTS_0: gltf.accessor('VEC4', Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0)),
    WEIGHTS_0: gltf.accessor('VEC4', Uint8Array.of(255, 0, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0), {
      normalized: true,
    }),
    _HEAT: gltf.accessor('SCALAR', [1, 2, 3]),
  };
  const targets = [{ POSITION: gltf.accessor('VEC3', [0, 0, 0, 2, 0, 0, 0, 0, 0]) }];
  const input = gltf.accessor('SCALAR', [0, 1]);
  const unmoved = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  const clip = (name: string, node: number, path: string, output: number) => ({
    name,
    samplers: [{ input, output, interpolation: 'STEP' }],
    channels: [{ sampler: 0, target: { node, path } }],
  });
  const extensions = { KHR_materials_variants: { mappings: [{ material: 1, variants: [0] }] } };
  const transform = { offset: [0.25, 0.5], scale: [2, 3], rotation: 0.5 };
  return gltf.build(
    {},
    {
      extensionsUsed: [
        'KHR_materials_clearcoat',
        'KHR_materials_variants',
        'KHR_texture_transform',
      ],
      extensions: { KHR_materials_variants: { variants: [{ name: 'Night' }] } },
      scenes: [{ nodes: [0, 1] }],
      nodes: [
        { name: 'body', mesh: 0, skin: 0, translation: [100, 0, 0], extras: { id: 7 } },
        { name: 'hip', children: [2], translation: [0, 0, 5] },
        { name: 'knee', translation: [0, 2, 0], scale: [1, 1, -1] },
      ],
      meshes: [
        {
          primitives: [{ attributes, targets, material: 0, extensions }],
          weights: [0.5],
          extras: { targetNames: ['wide'] },
        },
      ],
      skins: [
        { joints: [1, 2], inverseBindMatrices: gltf.accessor('MAT4', [...unmoved, ...unmoved]) },
      ],
      animations: [
        clip('kick', 2, 'rotation', gltf.accessor('VEC4', [0, 0, 0, 1, 1, 0, 0, 0])),
        clip('grow', 0, 'weights', gltf.accessor('SCALAR', [0, 1])),
      ],
      materials: [
        {
          normalTexture: { index: 0 },
          pbrMetallicRoughness: {
            baseColorTexture: { index: 0, extensions: { KHR_texture_transform: transform } },
          },
          extensions: {
            KHR_materials_clearcoat: {
              clearcoatFactor: 0.7,
              clearcoatNormalTexture: { index: 0, scale: 2 },
            },
          },
        },
        { name: 'dark' },
      ],
      textures: [{ source: 0 }],
      images: [{ uri: `data:image/png;base64,${image.toString('base64')}` }],
    },
  );
}

/** A GLB compressed by glTF-Transform, whose encoders are not our decoders. */
export async function compress(glb: Uint8Array, method: 'draco' | 'meshopt') {
  const { Logger, NodeIO } = await import('@gltf-transform/core');
  const { ALL_EXTENSIONS, EXTMeshoptCompression, KHRDracoMeshCompression } =
    await import('@gltf-transform/extensions');
  const { MeshoptEncoder } = await import('meshoptimizer/encoder');
  await MeshoptEncoder.ready;
  const io = new NodeIO()
    .setLogger(new Logger(Logger.Verbosity.ERROR))
    .registerExtensions(ALL_EXTENSIONS)
    .registerDependencies({
      'draco3d.encoder': await (await import('draco3dgltf')).default.createEncoderModule(),
      'meshopt.encoder': MeshoptEncoder,
    });
  const document = await io.readBinary(new Uint8Array(glb));
  document
    .createExtension<any>(method === 'draco' ? KHRDracoMeshCompression : EXTMeshoptCompression)
    .setRequired(true);
  return io.writeBinary(document);
}
