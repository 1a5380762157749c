// Says which files are worth compressing in transit.
import { extensionOf } from '../../platform/files/file-types.js';

/** Anything smaller fits in one packet as it is. */
const MIN_BYTES = 1024;

const looseType =
  /^(text\/.+|.+[/+](json|xml)|model\/(gltf-binary|obj|mtl|stl|step)|application\/(x-step|gltf-buffer))$/;
const looseExtension =
  /^(ifc|step|stp|obj|mtl|dae|gltf|glb|bin|stl|ply|pts|ptx|xyz|csv|json|xml|svg|txt|md)$/;

const packedType = /^(image\/(png|jpeg|webp)|.+[/+](x-)?(zip|gzip|zstd|zip-compressed))$/;
const packedExtension = /^(zip|ifczip|3mf|usdz|gz|svgz|br|zst|7z|xlsx|png|jpe?g|webp)$/;

/**
 * Vendors often call a model `application/octet-stream`, and give a zipped file the type of what is
 * inside it, so both the name and the media type have a say.
 */
export function isCompressible(file: { name: string; mediaType?: string; size?: number }): boolean {
  if (file.size !== undefined && file.size < MIN_BYTES) return false;
  const type = file.mediaType?.split(';')[0].trim().toLowerCase() ?? '';
  const extension = extensionOf(file.name);
  if (packedType.test(type) || packedExtension.test(extension)) return false;
  return looseType.test(type) || looseExtension.test(extension);
}
