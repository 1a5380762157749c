// Defines the demo's four invented buildings, and the generated files that each vendor holds for
// them.
import type { Content } from '../kit/content.js';
import { descriptions, type Description } from './descriptions.js';
import type { Point } from './design/solids.js';
import { filesOf, type BuildingFile, type FileKey } from './files/catalogue.js';
import { type Pin, pinOn } from './ifc/pins.js';

export type { Floor } from './descriptions.js';
export type { BuildingFile };

type Holdings<File> = Record<'cintoo' | 'rex' | 'dash', File[]>;

export interface Building extends Description {
  /** Holds a picture of the whole building, for covers and thumbnails. */
  cover: Content;
  /** Holds an equirectangular JPEG from outside the entrance. */
  panorama: BuildingFile;
  /** Lists the files that each vendor holds for it. Names are unique within a list. */
  files: Holdings<BuildingFile>;
  /** Finds a point on an element of its IFC file, such as "Ground floor/South wall/1". */
  pinOn(element: string, facing: Point): Pin;
}

// No building has every kind of file. Real ones do not, and each listed file must be generated to
// learn its size.
const holdings: Record<string, Holdings<FileKey>> = {
  'harbour-point': {
    cintoo: ['ifc', 'scan'],
    rex: ['rex', 'brochure'],
    dash: ['exterior', 'cutaway', 'plan', 'glb', 'brochure', 'las'],
  },
  'alder-mill': {
    cintoo: ['ifc', 'scan', 'glb'],
    rex: ['rex'],
    dash: ['exterior', 'cutaway', 'plan', 'elevation', 'revisedIfc', 'las'],
  },
  'lindenhof-library': {
    cintoo: ['ifc', 'obj', 'mtl'],
    rex: ['rex', 'brochure'],
    dash: ['exterior', 'plan', 'elevation', 'glb', 'brochure', 'las'],
  },
  'casa-miramar': {
    cintoo: ['ifc', 'scan'],
    rex: ['rex'],
    dash: ['exterior', 'plan', 'elevation', 'obj', 'mtl', 'stl', 'las'],
  },
};

export const buildings: readonly Building[] = descriptions.map((description) => {
  const all = filesOf(description);
  const held = (vendor: keyof Holdings<FileKey>) =>
    holdings[description.key][vendor].map((key) => all[key]);
  return {
    ...description,
    cover: all.exterior,
    panorama: all.panorama,
    files: { cintoo: held('cintoo'), rex: held('rex'), dash: held('dash') },
    pinOn: (element, facing) => pinOn(description, all.products(), element, facing),
  };
});
