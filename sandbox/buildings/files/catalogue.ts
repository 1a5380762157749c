import { lazyContent, type Content } from '../../kit/content.js';
import type { Description } from '../descriptions.js';
import { designOf, type Design } from '../design/designs.js';
import { allFaces } from '../design/solids.js';
import { floorPlan, sheetSize, southElevation } from '../pictures/drawings.js';
import { keptPicture } from '../pictures/kept.js';
import {
  cutawayRender,
  entrancePanorama,
  exteriorRender,
  panoramaSize,
  renderSize,
} from '../pictures/renders.js';
import { brochureOf } from './brochure.js';
import { ifcOf } from './ifc.js';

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

export type FileKey =
  'exterior' | 'cutaway' | 'plan' | 'elevation' | 'panorama' | 'brochure' | 'ifc' | 'obj';

type Details = Pick<BuildingFile, 'title' | 'description' | 'floor' | 'dimensions'>;

/** Every file that can be made of a building. None is made until its bytes are asked for. */
export function filesOf(building: Description): Record<FileKey, BuildingFile> {
  const { key, name, floors } = building;
  let designed: Design | undefined;
  const design = () => (designed ??= designOf(building));
  let days = 0;

  function file(
    kind: BuildingFile['kind'],
    content: Content,
    preview: Content,
    details: Details,
  ): BuildingFile {
    const createdAt = new Date(building.createdAt.getTime() + ++days * 86_400_000);
    return { ...content, ...details, title: `${name} ${details.title}`, kind, preview, createdAt };
  }

  function picture(suffix: string, draw: () => Promise<Buffer>, details: Details): BuildingFile {
    const fileName = `${key}-${suffix}`;
    const mediaType = suffix.endsWith('.png') ? 'image/png' : 'image/jpeg';
    const content = lazyContent(fileName, mediaType, () => keptPicture(fileName, draw));
    return file('image', content, content, details);
  }

  const exterior = picture('exterior.jpg', () => exteriorRender(design()), {
    title: 'exterior',
    description: 'The building in its grounds, from the south-east.',
    dimensions: renderSize,
  });
  const cutaway = picture('cutaway.jpg', () => cutawayRender(design()), {
    title: 'cutaway',
    description: 'The furnished ground floor from above.',
    dimensions: renderSize,
    floor: floors[0].name,
  });

  return {
    exterior,
    cutaway,
    plan: picture('plan.png', () => floorPlan(building, design()), {
      title: 'ground floor plan',
      description: 'Rooms, areas and furniture.',
      dimensions: sheetSize,
      floor: floors[0].name,
    }),
    elevation: picture('elevation.png', () => southElevation(building, design()), {
      title: 'south elevation',
      description: 'The entrance front, with floor levels.',
      dimensions: sheetSize,
    }),
    panorama: picture('panorama.jpg', () => entrancePanorama(design()), {
      title: 'panorama',
      description: 'A 360° view from outside the entrance.',
      dimensions: panoramaSize,
    }),
    brochure: file(
      'document',
      lazyContent(`${key}-brochure.pdf`, 'application/pdf', async () =>
        brochureOf(building, await exterior.bytes()),
      ),
      exterior,
      {
        title: 'brochure',
        description: 'One page with the address and the rooms on each floor.',
      },
    ),
    ifc: file(
      'model',
      lazyContent(`${key}.ifc`, 'application/x-step', () => ifcOf(building, design())),
      cutaway,
      {
        title: 'BIM model',
        description: 'The architectural model in IFC 4, by storey.',
      },
    ),
    obj: file(
      'model',
      lazyContent(`${key}.obj`, 'model/obj', () =>
        Buffer.from(
          allFaces(design().elements)
            .map(
              ({ corners }) =>
                `${corners.map(([x, y, z]) => `v ${[x, z, -y].map((v) => v.toFixed(3)).join(' ')}\n`).join('')}f ${corners.map((_, i) => i - corners.length).join(' ')}\n`,
            )
            .join(''),
        ),
      ),
      exterior,
      {
        title: 'visualisation model',
        description: 'The furnished building and its grounds.',
      },
    ),
  };
}
