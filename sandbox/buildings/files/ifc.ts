import { seededUuid } from '../../kit/seed.js';
import type { Description } from '../descriptions.js';
import type { Design } from '../design/designs.js';
import {
  cross,
  dot,
  lengthOf,
  minus,
  rgbOf,
  unit,
  type Element,
  type Finish,
  type Point,
  type Solid,
} from '../design/solids.js';

const guidDigits = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$';

/** ISO 10303-21 requires a decimal point in every real number. */
function real(value: number): string {
  const rounded = Math.round(value * 1e6) / 1e6;
  return Number.isInteger(rounded) ? `${rounded}.` : String(rounded);
}

function quoted(text: string): string {
  const utf16 = (run: string) => Buffer.from(run, 'utf16le').swap16().toString('hex').toUpperCase();
  return `'${text.replace(/['\\]/g, '$&$&').replace(/[^ -~]+/g, (run) => `\\X2\\${utf16(run)}\\X0\\`)}'`;
}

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

/** Collects the DATA section. Entities with the same text are written once. */
class Entities {
  readonly ids = new Map<string, string>();

  constructor(private readonly seed: string) {}

  add(entity: string): string {
    const id = this.ids.get(entity) ?? `#${this.ids.size + 1}`;
    this.ids.set(entity, id);
    return id;
  }

  /** Adds an IfcRoot, given its attributes after Name. */
  root(type: string, name: string, rest: string): string {
    const bits = BigInt(`0x${seededUuid(this.seed, this.ids.size).replaceAll('-', '')}`);
    const guid = Array.from(
      { length: 22 },
      (_, i) => guidDigits[Number((bits >> BigInt(126 - 6 * i)) & 63n)],
    );
    return this.add(`${type}('${guid.join('')}',$,${name ? quoted(name) : '$'},${rest})`);
  }

  point(coordinates: number[]): string {
    return this.add(`IFCCARTESIANPOINT((${coordinates.map(real).join()}))`);
  }

  direction(ratios: Point): string {
    return this.add(`IFCDIRECTION((${ratios.map(real).join()}))`);
  }

  axes(origin: Point, up: Point = [0, 0, 1], along: Point = [1, 0, 0]): string {
    return this.add(
      `IFCAXIS2PLACEMENT3D(${this.point(origin)},${this.direction(up)},${this.direction(along)})`,
    );
  }

  placement(parent: string, elevation = 0): string {
    return this.add(`IFCLOCALPLACEMENT(${parent},${this.axes([0, 0, elevation])})`);
  }

  aggregate(whole: string, parts: string[]): void {
    this.root('IFCRELAGGREGATES', '', `$,${whole},(${parts.join()})`);
  }

  style(finish: Finish): string {
    const colour = this.add(
      `IFCCOLOURRGB($,${rgbOf(finish)
        .map((byte) => real(byte / 255))
        .join()})`,
    );
    const shading = this.add(`IFCSURFACESTYLESHADING(${colour},${real(finish.glossy ? 0.3 : 0)})`);
    return this.add(`IFCSURFACESTYLE(${quoted(finish.name)},.BOTH.,(${shading}))`);
  }

  extrusion({ outline, along, finish }: Solid, elevation: number): string {
    const [origin] = outline;
    const xAxis = unit(minus(outline[1], origin));
    const yAxis = cross(unit(along), xAxis);
    const points = outline.map((corner) =>
      this.point([xAxis, yAxis].map((axis) => dot(minus(corner, origin), axis))),
    );
    const curve = this.add(`IFCPOLYLINE((${points.join()},${points[0]}))`);
    const profile = this.add(
      `IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,${quoted(finish.name)},${curve})`,
    );
    const position = this.axes(minus(origin, [0, 0, elevation]), unit(along), xAxis);
    const solid = this.add(
      `IFCEXTRUDEDAREASOLID(${profile},${position},${this.direction([0, 0, 1])},${real(lengthOf(along))})`,
    );
    this.add(`IFCSTYLEDITEM(${solid},(${this.style(finish)}),$)`);
    return solid;
  }
}

interface Container {
  id: string;
  placement: string;
  elevation: number;
}

function contain(data: Entities, context: string, container: Container, elements: Element[]): void {
  const products = elements.map(({ type, name, solids }) => {
    const items = solids.map((solid) => data.extrusion(solid, container.elevation));
    const body = data.add(
      `IFCSHAPEREPRESENTATION(${context},'Body','SweptSolid',(${items.join()}))`,
    );
    const shape = data.add(`IFCPRODUCTDEFINITIONSHAPE($,$,(${body}))`);
    const entity = type === 'Landscape' ? 'IFCGEOGRAPHICELEMENT' : `IFC${type.toUpperCase()}`;
    const unset = type === 'Window' || type === 'Door' ? '$,$,$,$,$,$' : '$,$';
    return data.root(entity, name, `$,$,${data.placement(container.placement)},${shape},${unset}`);
  });
  data.root('IFCRELCONTAINEDINSPATIALSTRUCTURE', '', `$,(${products.join()}),${container.id}`);
}

/**
 * Writes IFC 4 with a project, its site, the building, storeys with their spaces, and extruded
 * elements.
 */
export function ifcOf(building: Description, { style, elements }: Design): Buffer {
  const { key, name, description, address, location, floors, createdAt } = building;
  const data = new Entities(key);
  const context = data.add(
    `IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,${data.axes([0, 0, 0])},$)`,
  );
  const units = ['.LENGTHUNIT.,$,.METRE.', '.PLANEANGLEUNIT.,$,.RADIAN.'].map((each) =>
    data.add(`IFCSIUNIT(*,${each})`),
  );
  const assignment = data.add(`IFCUNITASSIGNMENT((${units.join()}))`);
  const project = data.root(
    'IFCPROJECT',
    name,
    `${quoted(description)},$,$,$,(${context}),${assignment}`,
  );

  const sitePlacement = data.placement('$');
  const position = [location.latitude, location.longitude].map(compoundAngle).join();
  const site = data.root(
    'IFCSITE',
    address.street,
    `$,$,${sitePlacement},$,$,.ELEMENT.,${position},0.,$,$`,
  );
  // Trees are left out, since an extrusion cannot taper.
  const grounds = elements.filter(
    ({ floor, solids }) => floor === undefined && !solids.some(({ taper }) => taper),
  );
  contain(data, context, { id: site, placement: sitePlacement, elevation: 0 }, grounds);

  const housePlacement = data.placement(sitePlacement);
  const [street, city, postcode, country] = [
    address.street,
    address.city,
    address.postcode,
    address.country,
  ].map(quoted);
  const postal = data.add(
    `IFCPOSTALADDRESS($,$,$,$,(${street}),$,${city},$,${postcode},${country})`,
  );
  const house = data.root('IFCBUILDING', name, `$,$,${housePlacement},$,$,.ELEMENT.,$,$,${postal}`);

  const roof = { name: 'Roof', elevation: floors.length * style.storeyHeight, zones: [] };
  const storeys = [...floors, roof].map(({ name, elevation, zones }, index) => {
    const placement = data.placement(housePlacement, elevation);
    const id = data.root(
      'IFCBUILDINGSTOREY',
      name,
      `$,$,${placement},$,$,.ELEMENT.,${real(elevation)}`,
    );
    contain(
      data,
      context,
      { id, placement, elevation },
      elements.filter(({ floor }) => floor === index),
    );
    const spaces = zones.map((zone) =>
      data.root('IFCSPACE', zone, '$,$,$,$,$,.ELEMENT.,.SPACE.,$'),
    );
    if (spaces.length > 0) data.aggregate(id, spaces);
    return id;
  });
  data.aggregate(project, [site]);
  data.aggregate(site, [house]);
  data.aggregate(house, storeys);

  const lines = [
    'ISO-10303-21',
    'HEADER',
    "FILE_DESCRIPTION(('ViewDefinition [ReferenceView_V1.2]'),'2;1')",
    `FILE_NAME('${key}.ifc','${createdAt.toISOString().slice(0, 19)}',(''),(''),'Sitegraph sandbox','Sitegraph sandbox','')`,
    "FILE_SCHEMA(('IFC4'))",
    'ENDSEC',
    'DATA',
    ...[...data.ids].map(([entity, id]) => `${id}=${entity}`),
    'ENDSEC',
    'END-ISO-10303-21',
  ];
  return Buffer.from(`${lines.join(';\n')};\n`);
}
