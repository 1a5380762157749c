import sharp from 'sharp';
import type { Client } from './client.js';

/** Starts an image of one colour. */
export function plainImage(width: number, height: number, background = 'red') {
  return sharp({ create: { width, height, channels: 3, background } });
}

export async function thumbnailUrlOf(client: Client, id: string, size = ''): Promise<string> {
  const field = `thumbnailUrl${size && `(${size})`}`;
  const types = ['Site', 'Project', 'Asset', 'File', 'Scene', 'Issue'];
  const fragments = types.map((type) => `... on ${type} { ${field} }`).join(' ');
  return (await client.data(`{ node(id: "${id}") { ${fragments} } }`)).node.thumbnailUrl;
}

/** Fetches a picture, and decodes it. */
export async function pictureAt(url: string, accept = '*/*') {
  const response = await fetch(url, { headers: { accept } });
  const bytes = Buffer.from(await response.arrayBuffer());
  if (!response.ok) throw new Error(`${response.status}: ${bytes}`);
  const header = await sharp(bytes).metadata();
  const pixels = await sharp(bytes).ensureAlpha().raw().toBuffer();
  /** Gives each channel as 0 or 1, which a lossy codec does not disturb. */
  const at = (x: number, y: number) => {
    const start = (y * header.width + x) * 4;
    return [...pixels.subarray(start, start + 4)].map((value) => Math.round(value / 255)).join('');
  };
  return { ...header, bytes, headers: response.headers, box: [header.width, header.height], at };
}

export const [RED, BLUE] = ['1001', '0011'];
