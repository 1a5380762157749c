import type { DecoderModule } from 'draco3dgltf';
import { describeError, MeshError } from '../../errors.js';
import type { Json } from './json.js';
import type { Accessor } from './read-accessors.js';

export const DRACO_EXTENSION = 'KHR_draco_mesh_compression';

let loading: Promise<DecoderModule> | undefined;

export function loadDraco(): Promise<DecoderModule> {
  return (loading ??= import('draco3dgltf').then((it) => it.default.createDecoderModule()));
}

/**
 * Decodes the indices and the attributes, as stored, of the primitive whose extension is `json`.
 */
export function decodeDraco(
  draco: DecoderModule,
  json: Json,
  bytes: Uint8Array,
): { indices: Uint32Array; attributes: Map<string, Accessor> } {
  const [decoder, buffer, mesh] = [
    new draco.Decoder(),
    new draco.DecoderBuffer(),
    new draco.Mesh(),
  ];
  /** Copies out the 32-bit words that `write` puts on the module's heap. */
  const receive = (
    words: number,
    write: (bytes: number, pointer: number) => void,
  ): ArrayBufferLike => {
    const pointer = draco._malloc(words * 4);
    write(words * 4, pointer);
    const copy = draco.HEAPU32.buffer.slice(pointer, pointer + words * 4);
    draco._free(pointer);
    return copy;
  };
  try {
    buffer.Init(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length);
    const status = decoder.DecodeBufferToMesh(buffer, mesh);
    if (!status.ok())
      throw json.error(`the Draco data does not decode (${describeError(status.error_msg())})`);

    const indices = new Uint32Array(
      receive(mesh.num_faces() * 3, (size, at) => decoder.GetTrianglesUInt32Array(mesh, size, at)),
    );
    const ids = json.child('attributes');
    const attributes = new Map<string, Accessor>();
    for (const name of Object.keys(ids.value)) {
      const attribute = decoder.GetAttributeByUniqueId(mesh, ids.count(name));
      if (!(attribute as { ptr?: number }).ptr)
        throw ids.error(`the Draco data has no attribute for ${name}`);
      const size = attribute.num_components();
      const floats = receive(mesh.num_points() * size, (length, at) =>
        decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, draco.DT_FLOAT32, length, at),
      );
      attributes.set(name, { size, values: new Float32Array(floats) });
    }
    return { indices, attributes };
  } catch (error) {
    if (error instanceof MeshError) throw error;
    // A module that has aborted cannot be used again.
    loading = undefined;
    throw json.error(`the Draco data does not decode (${describeError(error)})`);
  } finally {
    if (loading) for (const object of [mesh, buffer, decoder]) draco.destroy(object);
  }
}
