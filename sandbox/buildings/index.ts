import { lazyContent, type Content } from '../kit/content.js';
import { descriptions, type Description } from './descriptions.js';

export type { Floor } from './descriptions.js';

export interface BuildingFile extends Content {
  /** A name for people, without an extension. */
  title: string;
  description: string;
  kind: 'model' | 'pointCloud' | 'material' | 'image' | 'document';
  createdAt: Date;
  /** The name of the floor that it shows, if only one. */
  floor?: string;
  /** In pixels, for an image. */
  dimensions?: { width: number; height: number };
  /** A JPEG or PNG that shows it. An image is its own preview. */
  preview: Content;
}

export interface Building extends Description {
  /** A picture of the whole building, for covers and thumbnails. */
  cover: Content;
  /** The files that each vendor holds for it. Names are unique within a list. */
  files: { cintoo: BuildingFile[]; rex: BuildingFile[]; dash: BuildingFile[] };
}

function massing({ floors }: Description): Buffer {
  const top = floors.length * floors[1].elevation;
  const corners = [0, top].flatMap((y) =>
    ['0 Y 0', '24 Y 0', '24 Y -12', '0 Y -12'].map((v) => `v ${v.replace('Y', String(y))}`),
  );
  const faces = ['4 3 2 1', '5 6 7 8', '1 2 6 5', '2 3 7 6', '3 4 8 7', '4 1 5 8'];
  return Buffer.from([...corners, ...faces.map((face) => `f ${face}`), ''].join('\n'));
}

function withFiles(building: Description): Building {
  const { key, name, description, createdAt } = building;
  const dimensions = { width: 320, height: 180 };
  const cover = lazyContent(`${key}-exterior.jpg`, 'image/jpeg', async () => {
    const { default: sharp } = await import('sharp');
    return sharp({ create: { ...dimensions, channels: 3, background: '#9cc3e0' } })
      .jpeg()
      .toBuffer();
  });
  const common = { description, createdAt, preview: cover };
  const image: BuildingFile = {
    ...cover,
    ...common,
    title: `${name} exterior`,
    kind: 'image',
    dimensions,
  };
  const obj = lazyContent(`${key}.obj`, 'model/obj', () => massing(building));
  const model: BuildingFile = { ...obj, ...common, title: `${name} model`, kind: 'model' };
  return {
    ...building,
    cover,
    files: { cintoo: [model], rex: [model, image], dash: [model, image] },
  };
}

export const buildings: readonly Building[] = descriptions.map(withFiles);
