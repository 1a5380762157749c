import type { Scene } from '../../../mesh/design.js';
import { formats, type MeshFormat } from '../../../mesh/files.js';
import { writeModel } from '../../../mesh/index.js';
import { type Content, lazyContent } from '../../kit/content.js';
import type { Description } from '../descriptions.js';
import { designOf } from '../design/designs.js';
import { type Product, productsOf } from '../ifc/products.js';
import { revise } from '../ifc/revisions.js';
import { ifcOf } from '../ifc/write-ifc.js';
import { cachedPicture } from '../pictures/cache.js';
import { floorPlan, sheetSize, southElevation } from '../pictures/drawings.js';
import {
  cutawayRender,
  entrancePanorama,
  exteriorRender,
  panoramaSize,
  renderSize,
} from '../pictures/renders.js';
import { brochureOf } from './brochure.js';
import { modelScene, scanScene } from './scenes.js';

export interface BuildingFile extends Content {
  /** This is a display name, without an extension. */
  title: string;
  description: string;
  kind: 'model' | 'pointCloud' | 'material' | 'image' | 'document';
  createdAt: Date;
  /** Names the floor that the file shows, if it shows only one. */
  floor?: string;
  /** Gives an image's size in pixels. */
  dimensions?: { width: number; height: number };
  /** Holds a JPEG or PNG of the file. An image is its own preview. */
  preview: Content;
  /** Gives the bytes of the version before this one, for a vendor that keeps versions. */
  earlier?: () => Promise<Buffer>;
}

export type FileKey =
  | 'exterior'
  | 'cutaway'
  | 'plan'
  | 'elevation'
  | 'panorama'
  | 'brochure'
  | 'ifc'
  | 'obj'
  | 'mtl'
  | 'glb'
  | 'stl'
  | 'rex'
  | 'scan'
  | 'revisedIfc'
  | 'las';

type Details = Pick<BuildingFile, 'title' | 'description' | 'floor' | 'dimensions' | 'earlier'>;

const IFC_TYPE = 'application/x-step';

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

let lastWrite: Promise<unknown> = Promise.resolve();

/**
 * Runs writes one at a time. Writers load on first use, and Jest on Node 20 cannot link two that
 * share a module at once.
 */
function inTurn<T>(write: () => Promise<T>): Promise<T> {
  const result = lastWrite.then(write, write);
  lastWrite = result;
  return result;
}

/** Lazily writes a scene in one format, giving its main file and the first companion. */
function written(stem: string, format: MeshFormat, scene: () => Scene) {
  const { extensions, mediaType } = formats[format];
  const name = stem + extensions[0];
  const result = once(() => inTurn(() => writeModel(scene(), format, { name })));
  const bytesOf = (index: number) => async () => Buffer.from((await result()).files[index].bytes);
  return { main: lazyContent(name, mediaType, bytesOf(0)), companion: bytesOf(1) };
}

/**
 * Returns every file that can be made of a building, and the products of its IFC file. None is made
 * until it is asked for.
 */
export function filesOf(
  building: Description,
): Record<FileKey, BuildingFile> & { products(): Product[] } {
  const { key, name, floors } = building;
  const design = once(() => designOf(building));
  const model = once(() => modelScene(building, design()));
  const obj = written(key, 'OBJ', model);
  const cloud = once(() => scanScene(building, design()));
  const products = once(() => productsOf(building, design()));
  const ifc = lazyContent(`${key}.ifc`, IFC_TYPE, () =>
    ifcOf(building, design().style, products()),
  );
  const revisedIfc = lazyContent(`${key}-design.ifc`, IFC_TYPE, () =>
    ifcOf(building, design().style, revise(building, products())),
  );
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
    const content = lazyContent(fileName, mediaType, () => cachedPicture(fileName, draw));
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
    products,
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
    ifc: file('model', ifc, cutaway, {
      title: 'BIM model',
      description: 'The architectural model in IFC 4, by storey.',
    }),
    obj: file('model', obj.main, exterior, {
      title: 'visualisation model',
      description: 'The furnished building and its grounds.',
      earlier: async () =>
        Buffer.concat([Buffer.from('# Issued for comment\n'), await obj.main.bytes()]),
    }),
    mtl: file('material', lazyContent(`${key}.mtl`, 'model/mtl', obj.companion), exterior, {
      title: 'materials',
      description: `The materials of ${obj.main.name}.`,
    }),
    glb: file('model', written(key, 'GLB', model).main, exterior, {
      title: 'web model',
      description: 'For viewers on the web, with a node for each floor.',
    }),
    stl: file('model', written(key, 'STL', model).main, exterior, {
      title: 'model-making geometry',
      description: 'Shapes alone, for the model shop.',
    }),
    rex: file('model', written(key, 'REX', model).main, exterior, {
      title: 'AR model',
      description: 'At full scale, for viewing on site.',
    }),
    scan: file('pointCloud', written(`${key}-scan`, 'PLY', cloud).main, exterior, {
      title: 'exterior scan',
      description: 'A coloured point cloud of the building and its grounds.',
    }),
    revisedIfc: file('model', revisedIfc, cutaway, {
      title: 'design model',
      description: 'The architectural model in IFC 4, revised after the design review.',
      earlier: ifc.bytes,
    }),
    las: file('pointCloud', written(`${key}-survey`, 'LAS', cloud).main, exterior, {
      title: 'laser survey',
      description: 'A coloured laser scan of the building and its grounds, in metres.',
    }),
  };
}
