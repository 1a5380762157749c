// The build bundles the decoder into this module, because its package also ships 289 MB of test
// images, which every installation would otherwise download.
import { decodeTga } from '@lunapaint/tga-codec';
import type { Pixels } from './pixels.js';

export async function decodeTgaPixels(bytes: Uint8Array): Promise<Pixels> {
  const { image } = await decodeTga(new Uint8Array(bytes), { detectAmbiguousAlphaChannel: true });
  return image;
}
