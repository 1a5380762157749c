// Writes products as IFC elements, each with its type, shape, material, properties and quantities.
import { minus } from '../design/solids.js';
import { defineProperties, defineQuantities, materialOf, propertySet } from './definitions.js';
import { type Entities, real } from './entities.js';
import type { Family, IfcClass } from './families.js';
import { type Frame, frameOf, type Product } from './products.js';
import { measures, type Quantities } from './quantities.js';
import type { Shapes } from './shapes.js';

/** This is the site or a storey. */
export interface Container {
  key: string;
  id: string;
  placement: string;
  elevation: number;
}

interface ElementType {
  id: string;
  material: { key: string; id: string };
  /** A type of a manufactured class has the shape, and so the quantities, of all its occurrences. */
  map?: string;
  quantities?: Quantities;
}

const manufactured = new Set<IfcClass>(['Window', 'Door', 'Column', 'Beam', 'Furniture']);

/** Gives the attributes after ElementType, for the classes that have more than PredefinedType. */
const typeEndings: Partial<Record<IfcClass, (predefinedType: string) => string>> = {
  Window: (predefinedType) => `${predefinedType},.NOTDEFINED.,$,$`,
  Door: (predefinedType) => `${predefinedType},.DOUBLE_DOOR_SINGLE_SWING.,$,$`,
  Furniture: (predefinedType) => `.FACTORY.,${predefinedType}`,
};

export class Elements {
  private readonly types = new Map<string, ElementType>();

  constructor(
    private readonly data: Entities,
    private readonly shapes: Shapes,
  ) {}

  write(product: Product, container: Container): void {
    const { data, shapes } = this;
    const { key, name, family } = product;
    const { ifcClass } = family;
    const frame = frameOf(product);
    const typeName = typeNameOf(family, frame);
    const type = this.types.get(typeName) ?? this.writeType(typeName, family, frame);
    const quantities = type.quantities ?? measures[ifcClass]?.(frame);

    const origin = minus(frame.origin, [0, 0, container.elevation]);
    const placement = shapes.placement(container.placement, origin, frame.axis);
    const shape = type.map ? shapes.mapped(type.map) : shapes.own(frame.solids);
    const ending =
      ifcClass === 'Window' || ifcClass === 'Door' ? `${overallSizeOf(quantities)},$,$,$` : '$';
    const id = data.root(
      `IFC${ifcClass.toUpperCase()}`,
      key,
      name,
      `$,$,${placement},${shape},$,${ending}`,
    );

    data.relate('IFCRELCONTAINEDINSPATIALSTRUCTURE', container.key, id, container.id);
    data.relate('IFCRELDEFINESBYTYPE', typeName, id, type.id);
    data.relate('IFCRELASSOCIATESMATERIAL', type.material.key, id, type.material.id);
    const properties = { ...family.ofOccurrence, ...product.properties };
    if (Object.keys(properties).length > 0) defineProperties(data, id, ifcClass, properties);
    if (quantities) defineQuantities(data, id, ifcClass, quantities);
  }

  private writeType(name: string, family: Family, frame: Frame): ElementType {
    const { data, shapes } = this;
    const { ifcClass, ofType, ofOccurrence } = family;
    const values = { Reference: name, ...ofType };
    const set =
      (ofType ?? ofOccurrence) &&
      propertySet(data, `set of ${name}`, `Pset_${ifcClass}Common`, values);
    const map = manufactured.has(ifcClass) ? shapes.map(frame.solids) : undefined;
    const predefinedType = `.${family.predefinedType ?? 'NOTDEFINED'}.`;
    const ending = typeEndings[ifcClass]?.(predefinedType) ?? predefinedType;
    const id = data.root(
      `IFC${ifcClass.toUpperCase()}TYPE`,
      `type ${name}`,
      name,
      `$,$,${listOf(set)},${listOf(map)},$,$,${ending}`,
    );

    const material = materialOf(data, name, family, frame.solids);
    data.relate('IFCRELASSOCIATESMATERIAL', material.key, id, material.id);
    const type = { id, material, map, quantities: map ? measures[ifcClass]?.(frame) : undefined };
    this.types.set(name, type);
    return type;
  }
}

/** Names a type as in "Double-glazed window 1900 x 2300", in millimetres. */
function typeNameOf({ name, sizedBy }: Family, { size }: Frame): string {
  if (!sizedBy) return name;
  return `${name} ${sizedBy.map((axis) => Math.round(size[axis] * 1000)).join(' x ')}`;
}

function overallSizeOf({ Height, Width }: Quantities = {}): string {
  return Height ? `${real(Height)},${real(Width)}` : '$,$';
}

function listOf(id: string | undefined): string {
  return id ? `(${id})` : '$';
}
