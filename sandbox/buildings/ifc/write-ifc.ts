// Writes a building as IFC 4: its project, site, storeys and spaces, and the elements in them.
import type { Description, Floor } from '../descriptions.js';
import { finishes } from '../design/finishes.js';
import { box } from '../design/solids.js';
import {
  boardThickness,
  partitionThickness,
  slabThickness,
  type Style,
  wallThickness,
  zoneSpans,
} from '../design/storeys.js';
import { defineProperties, defineQuantities } from './definitions.js';
import { type Container, Elements } from './elements.js';
import { Entities, quoted, real } from './entities.js';
import type { Product } from './products.js';
import { Shapes } from './shapes.js';

/** Writes degrees, minutes, seconds and millionths of a second, all with the angle's sign. */
function compoundAngle(degrees: number): string {
  const millionths = Math.round(degrees * 3600e6);
  const parts = [
    millionths / 3600e6,
    (millionths / 60e6) % 60,
    (millionths / 1e6) % 60,
    millionths % 1e6,
  ];
  return `(${parts.map(Math.trunc).join()})`;
}

function writeUnits(data: Entities): string {
  const si = (type: string, name: string): string =>
    data.add(`IFCSIUNIT(*,.${type}UNIT.,$,.${name}.)`);
  const metre = si('LENGTH', 'METRE');
  const transmittance = [
    [si('POWER', 'WATT'), 1],
    [metre, -2],
    [si('THERMODYNAMICTEMPERATURE', 'KELVIN'), -1],
  ].map((power) => data.add(`IFCDERIVEDUNITELEMENT(${power.join()})`));
  const units = [
    metre,
    si('AREA', 'SQUARE_METRE'),
    si('VOLUME', 'CUBIC_METRE'),
    si('PLANEANGLE', 'RADIAN'),
    data.add(`IFCDERIVEDUNIT((${transmittance.join()}),.THERMALTRANSMITTANCEUNIT.,$)`),
  ];
  return data.add(`IFCUNITASSIGNMENT((${units.join()}))`);
}

function aggregate(data: Entities, key: string, whole: string, parts: string[]): void {
  if (parts.length > 0)
    data.root('IFCRELAGGREGATES', `parts of ${key}`, '', `$,${whole},(${parts.join()})`);
}

/** A space reaches from the boards to the ceiling, and between the faces of the walls. */
function writeSpaces(
  data: Entities,
  shapes: Shapes,
  style: Style,
  floor: Floor,
  storey: Container,
): void {
  const depth = style.depth - 2 * wallThickness;
  const Height = style.storeyHeight - slabThickness - boardThickness;
  const spaces = zoneSpans(style, floor).map(([from, to], i) => {
    const west = i === 0 ? from : from + partitionThickness / 2;
    const width = (i === floor.zones.length - 1 ? to : to - partitionThickness / 2) - west;
    const placement = shapes.placement(storey.placement, [west, wallThickness, boardThickness]);
    const shape = shapes.own([box(finishes.glass, [0, width], [0, depth], [0, Height])]);
    const name = floor.zones[i];
    const id = data.root(
      'IFCSPACE',
      `space ${floor.name}/${name}`,
      name,
      `$,$,${placement},${shape},${quoted(name)},.ELEMENT.,.SPACE.,$`,
    );
    defineProperties(data, id, 'Space', {
      IsExternal: false,
      HandicapAccessible: floor.elevation === 0,
    });
    defineQuantities(data, id, 'Space', {
      Height,
      GrossPerimeter: 2 * (width + depth),
      GrossFloorArea: width * depth,
      GrossVolume: width * depth * Height,
    });
    return id;
  });
  aggregate(data, storey.key, storey.id, spaces);
}

export function ifcOf(building: Description, style: Style, products: Product[]): Buffer {
  const { key, name, description, address, location, floors } = building;
  const data = new Entities(key);
  const shapes = new Shapes(data);
  const project = data.root(
    'IFCPROJECT',
    'project',
    name,
    `${quoted(description)},$,$,$,(${shapes.context}),${writeUnits(data)}`,
  );

  const sitePlacement = shapes.placement('$');
  const position = [location.latitude, location.longitude].map(compoundAngle).join();
  const site = data.root(
    'IFCSITE',
    'site',
    address.street,
    `$,$,${sitePlacement},$,$,.ELEMENT.,${position},0.,$,$`,
  );
  const grounds = { key: 'site', id: site, placement: sitePlacement, elevation: 0 };

  const housePlacement = shapes.placement(sitePlacement);
  const [street, city, postcode, country] = [
    address.street,
    address.city,
    address.postcode,
    address.country,
  ].map(quoted);
  const postal = data.add(
    `IFCPOSTALADDRESS($,$,$,$,(${street}),$,${city},$,${postcode},${country})`,
  );
  const house = data.root(
    'IFCBUILDING',
    'building',
    name,
    `$,$,${housePlacement},$,$,.ELEMENT.,$,$,${postal}`,
  );

  const roof = { name: 'Roof', elevation: floors.length * style.storeyHeight, zones: [] };
  const storeys = [...floors, roof].map((floor): Container => {
    const { name, elevation } = floor;
    const placement = shapes.placement(housePlacement, [0, 0, elevation]);
    const key = `storey ${name}`;
    const id = data.root(
      'IFCBUILDINGSTOREY',
      key,
      name,
      `$,$,${placement},$,$,.ELEMENT.,${real(elevation)}`,
    );
    const storey = { key, id, placement, elevation };
    writeSpaces(data, shapes, style, floor, storey);
    return storey;
  });
  aggregate(data, 'project', project, [site]);
  aggregate(data, 'site', site, [house]);
  aggregate(
    data,
    'building',
    house,
    storeys.map(({ id }) => id),
  );

  const elements = new Elements(data, shapes);
  for (const product of products) {
    elements.write(product, product.floor === undefined ? grounds : storeys[product.floor]);
  }
  data.writeRelations();
  return stepFileOf(building, data);
}

function stepFileOf({ key, createdAt }: Description, data: Entities): Buffer {
  const lines = [
    'ISO-10303-21',
    'HEADER',
    "FILE_DESCRIPTION(('ViewDefinition [ReferenceView_V1.2]'),'2;1')",
    `FILE_NAME('${key}.ifc','${createdAt.toISOString().slice(0, 19)}',(''),(''),'Sitegraph sandbox','Sitegraph sandbox','')`,
    "FILE_SCHEMA(('IFC4'))",
    'ENDSEC',
    'DATA',
    ...data.lines,
    'ENDSEC',
    'END-ISO-10303-21',
  ];
  return Buffer.from(`${lines.join(';\n')};\n`);
}
