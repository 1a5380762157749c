import { contentOf, escapeMarkup, type Content } from '../kit/index.js';

/** Larger panoramas are served at this size, to bound the stand-in's memory. */
const largestSide = 8192;

function placeholder(title: string): Buffer {
  return Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="1920" height="1080">
    <rect width="1920" height="1080" fill="#1f3347"/>
    <path d="M960 220l190 105v210l-190 105-190-105v-210zm-190 105l190 105 190-105m-190 105v210"
      fill="none" stroke="#f2b866" stroke-width="12" stroke-linejoin="round"/>
    <g font-family="sans-serif" text-anchor="middle" fill="#fff">
      <text x="960" y="790" font-size="88">${escapeMarkup(title.slice(0, 40))}</text>
      <text x="960" y="880" font-size="40" opacity=".7">Sandbox stand-in: nothing was baked</text>
    </g></svg>`);
}

async function scaled(title: string, picture: Content | undefined, width: number, height: number) {
  const { default: sharp } = await import('sharp');
  const source = (await picture?.bytes()) ?? placeholder(title);
  return sharp(source).resize(Math.min(width, largestSide), Math.min(height, largestSide));
}

/** Returns the picture at the given size or, without one, a card with the title. */
export async function sceneJpeg(
  title: string,
  { picture, width, height }: { picture?: Content; width: number; height: number },
): Promise<Content> {
  const image = await scaled(title, picture, width, height);
  return contentOf('scene.jpg', 'image/jpeg', await image.jpeg({ quality: 85 }).toBuffer());
}

/** Returns an ICO file whose one entry is a PNG. */
export async function sceneFavicon(title: string, picture?: Content): Promise<Content> {
  const side = 32;
  const png = await (await scaled(title, picture, side, side)).ensureAlpha().png().toBuffer();
  const header = Buffer.alloc(22);
  header.set([0, 0, 1, 0, 1, 0, side, side, 0, 0, 1, 0, 32, 0]);
  header.writeUInt32LE(png.length, 14);
  header.writeUInt32LE(header.length, 18);
  return contentOf('favicon.ico', 'image/x-icon', Buffer.concat([header, png]));
}
