// Says what each element of a design is built of and how it performs, as an architect's library of
// types would. The figures are plausible, and invented.
import type { Element } from '../design/solids.js';

export type IfcClass =
  | 'Wall'
  | 'Slab'
  | 'Covering'
  | 'Roof'
  | 'Window'
  | 'Door'
  | 'Column'
  | 'Beam'
  | 'Railing'
  | 'Chimney'
  | 'Furniture'
  | 'SolarDevice'
  | 'BuildingElementProxy'
  | 'GeographicElement';

/** These are properties of the standard's common sets, such as Pset_WallCommon. */
export interface Properties {
  Reference?: string;
  IsExternal?: boolean;
  LoadBearing?: boolean;
  FireRating?: string;
  AcousticRating?: string;
  /** This is the U-value, in W/(m²·K). */
  ThermalTransmittance?: number;
  FireExit?: boolean;
  HandicapAccessible?: boolean;
}

/** A family has one type for each size in which it is used. */
export interface Family {
  name: string;
  ifcClass: IfcClass;
  predefinedType?: string;
  /** Lists the axes of the element's own frame whose sizes tell the types apart. */
  sizedBy?: (0 | 1 | 2)[];
  /** These run from the outside or the top, with thicknesses in metres. */
  layers?: [material: string, thickness: number][];
  ofType?: Properties;
  ofOccurrence?: Properties;
}

const outside = { IsExternal: true, LoadBearing: false };
const outsideBearing = { IsExternal: true, LoadBearing: true };
const inside = { IsExternal: false, LoadBearing: false };
const insideBearing = { IsExternal: false, LoadBearing: true };

function outerWall(name: string, ofType: Properties, layers: Family['layers']): Family {
  return {
    name,
    ifcClass: 'Wall',
    predefinedType: 'SOLIDWALL',
    sizedBy: [1],
    layers,
    ofType,
    ofOccurrence: outsideBearing,
  };
}

const outerWallsByFinish: Record<string, Family> = {
  Steel: outerWall('Steel-clad wall', { FireRating: 'REI 90', ThermalTransmittance: 0.21 }, [
    ['Steel', 0.01],
    ['Mineral wool', 0.16],
    ['Concrete', 0.18],
  ]),
  Brick: outerWall('Lined brick wall', { FireRating: 'REI 120', ThermalTransmittance: 0.45 }, [
    ['Brick', 0.275],
    ['Wood fibre', 0.06],
    ['Plaster', 0.015],
  ]),
  Larch: outerWall('Timber wall', { FireRating: 'REI 60', ThermalTransmittance: 0.16 }, [
    ['Larch', 0.03],
    ['Wood fibre', 0.2],
    ['Cross-laminated timber', 0.12],
  ]),
  Plaster: outerWall('Rendered block wall', { FireRating: 'REI 90', ThermalTransmittance: 0.32 }, [
    ['Plaster', 0.02],
    ['Cork', 0.08],
    ['Clay block', 0.25],
  ]),
};

export const partition: Family = {
  name: 'Stud partition',
  ifcClass: 'Wall',
  predefinedType: 'PARTITIONING',
  sizedBy: [1],
  layers: [
    ['Plaster', 0.025],
    ['Mineral wool', 0.1],
    ['Plaster', 0.025],
  ],
  ofType: { FireRating: 'EI 30', AcousticRating: 'Rw 48 dB' },
  ofOccurrence: inside,
};

function glazing(name: string, predefinedType: string, ThermalTransmittance: number): Family {
  return {
    name,
    ifcClass: 'Window',
    predefinedType,
    sizedBy: predefinedType === 'WINDOW' ? [0, 2] : [0, 1],
    ofType: { ThermalTransmittance, AcousticRating: 'Rw 34 dB' },
    ofOccurrence: { IsExternal: true },
  };
}

export const tripleGlazing: Family = glazing('Triple-glazed window', 'WINDOW', 0.8);

function roof(name: string, predefinedType: string, ThermalTransmittance: number): Family {
  return {
    name,
    ifcClass: 'Roof',
    predefinedType,
    ofType: { FireRating: 'REI 30', ThermalTransmittance },
    ofOccurrence: { IsExternal: true },
  };
}

/** An element is looked up by its name, and failing that by its type. */
const families: Record<string, Family> = {
  Partition: partition,
  Slab: {
    name: 'Concrete floor',
    ifcClass: 'Slab',
    predefinedType: 'FLOOR',
    sizedBy: [2],
    layers: [
      ['Screed', 0.06],
      ['Mineral wool', 0.04],
      ['Concrete', 0.25],
    ],
    ofType: { FireRating: 'REI 90', AcousticRating: 'Rw 58 dB' },
    ofOccurrence: insideBearing,
  },
  Balcony: {
    name: 'Balcony slab',
    ifcClass: 'Slab',
    predefinedType: 'FLOOR',
    sizedBy: [2],
    ofOccurrence: outsideBearing,
  },
  'Terrace deck': {
    name: 'Oak decking',
    ifcClass: 'Slab',
    predefinedType: 'ROOF',
    sizedBy: [2],
    ofOccurrence: outside,
  },
  Floorboards: {
    name: 'Oak boards',
    ifcClass: 'Covering',
    predefinedType: 'FLOORING',
    sizedBy: [2],
    ofOccurrence: { IsExternal: false },
  },
  Window: glazing('Double-glazed window', 'WINDOW', 1.3),
  Rooflight: glazing('Rooflight', 'SKYLIGHT', 1.4),
  Lantern: glazing('Round lantern', 'LIGHTDOME', 1.6),
  Door: {
    name: 'Entrance door',
    ifcClass: 'Door',
    predefinedType: 'DOOR',
    sizedBy: [0, 2],
    ofType: { FireRating: 'EI 30', ThermalTransmittance: 1.5 },
    ofOccurrence: { IsExternal: true, FireExit: true, HandicapAccessible: true },
  },
  'Slate roof': roof('Slate roof', 'GABLE_ROOF', 0.18),
  'Planted roof': roof('Planted roof', 'FLAT_ROOF', 0.12),
  'Gravel roof': roof('Gravel roof', 'FLAT_ROOF', 0.25),
  'Entrance canopy': {
    name: 'Canopy',
    ifcClass: 'Roof',
    predefinedType: 'FLAT_ROOF',
    ofOccurrence: { IsExternal: true },
  },
  Pier: {
    name: 'Concrete pier',
    ifcClass: 'Column',
    predefinedType: 'COLUMN',
    sizedBy: [0, 2],
    ofType: { FireRating: 'R 90' },
    ofOccurrence: insideBearing,
  },
  Column: {
    name: 'Outdoor column',
    ifcClass: 'Column',
    predefinedType: 'COLUMN',
    sizedBy: [0, 2],
    ofType: { FireRating: 'R 30' },
    ofOccurrence: outsideBearing,
  },
  Beam: {
    name: 'Larch beam',
    ifcClass: 'Beam',
    predefinedType: 'BEAM',
    sizedBy: [1, 2, 0],
    ofOccurrence: outsideBearing,
  },
  Parapet: {
    name: 'Parapet',
    ifcClass: 'Railing',
    predefinedType: 'GUARDRAIL',
    sizedBy: [2],
    ofOccurrence: { IsExternal: true },
  },
  Balustrade: {
    name: 'Balustrade',
    ifcClass: 'Railing',
    predefinedType: 'BALUSTRADE',
    sizedBy: [2],
    ofOccurrence: { IsExternal: true },
  },
  Chimney: {
    name: 'Masonry chimney',
    ifcClass: 'Chimney',
    ofType: { FireRating: 'EI 120' },
    ofOccurrence: outside,
  },
  'Plant room': {
    name: 'Plant enclosure',
    ifcClass: 'BuildingElementProxy',
    ofType: { FireRating: 'EI 60' },
    ofOccurrence: outside,
  },
  'Solar panels': { name: 'Solar array', ifcClass: 'SolarDevice', predefinedType: 'SOLARPANEL' },
};

export function familyOf({ name, type, solids }: Element): Family {
  const family = families[name] ?? families[type];
  if (family) return family;
  if (type === 'Wall') return outerWallsByFinish[solids[0].finish.name];
  return { name, ifcClass: type === 'Furniture' ? type : 'GeographicElement' };
}
