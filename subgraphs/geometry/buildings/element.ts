import { Arg, Field, FieldResolver, Float, Int, ObjectType, Resolver, Root } from 'type-graphql';
import type * as Bim from '../../../mesh/buildings.js';
import type { Element as ElementRecord } from '../../../platform/buildings/building-reader.js';
import { connectionOf, Json } from '../../../platform/graph/index.js';
import { Bounds } from '../inspect/mesh-report.js';

@ObjectType({ description: 'A level of a building.' })
export class Storey {
  @Field(() => String, { description: 'Its IFC GlobalId. Unlike its name, this is unique.' })
  globalId!: string;

  @Field(() => String, { nullable: true, description: 'Such as `Ground floor`.' })
  name!: string | null;

  @Field(() => Float, { nullable: true, description: 'In metres.' })
  elevation!: number | null;

  @Field(() => Int, { description: 'How many elements are on it, with their parts.' })
  elementCount!: number;
}

@ObjectType({ description: 'A property or a quantity of an element, or of its type.' })
class ElementProperty {
  @Field(() => String, {
    nullable: true,
    description: 'Such as `Pset_WallCommon`. Null if the set has no name.',
  })
  set!: string | null;

  @Field(() => String, { description: 'Such as `FireRating`.' })
  name!: string;

  @Field(() => Json, {
    nullable: true,
    description:
      'Text, a number, a boolean, a list, or an object for a range or a table. A measure is in SI.',
  })
  value!: unknown;

  @Field(() => String, {
    nullable: true,
    description: 'The unit of a measure, such as `m`, `m2`, `m3` or `kg`.',
  })
  unit!: string | null;
}

@ObjectType({ description: 'A wall, a door, a space or another part of a building.' })
export class Element {
  @Field(() => String, { description: 'Its IFC GlobalId, which stays the same between versions.' })
  globalId!: string;

  @Field(() => String, { description: 'Its exact class, such as `IfcWallStandardCase`.' })
  ifcType!: string;

  @Field(() => String, { nullable: true, description: 'Its name, as written.' })
  name!: string | null;

  @Field(() => String, { nullable: true, description: 'The name of its type.' })
  typeName!: string | null;

  @Field(() => [String], {
    description: "The names of its materials, or else of its type's, sorted.",
  })
  materials!: string[];

  @Field(() => Bounds, {
    nullable: true,
    description: "In metres, with Y up. Subtract the file's `viewOffset` to place it in the view.",
  })
  bounds!: Bounds | null;
}

export const ElementConnection = connectionOf('Element', () => Element);

const namesOption = { nullable: true, description: 'Only those with one of these names.' };

@Resolver(() => Element)
export class ElementResolver {
  @FieldResolver(() => Int, {
    nullable: true,
    description:
      "Its `_FEATURE_ID_0` in the file's `viewUrl`. Null if it has no shape there, as a space has none.",
  })
  featureId(@Root() { isDrawn, position }: ElementRecord): number | null {
    return isDrawn ? position : null;
  }

  @FieldResolver(() => Storey, {
    nullable: true,
    description: 'The storey that holds it, or holds its space or its assembly.',
  })
  storey(@Root() { building, storey }: ElementRecord): Bim.Storey | null {
    return storey === null ? null : building.summary.storeys[storey];
  }

  @FieldResolver(() => Element, {
    nullable: true,
    description: 'The assembly that it is a part of.',
  })
  parent(@Root() { building, parent }: ElementRecord): Promise<ElementRecord> | null {
    return parent === null ? null : building.element(parent);
  }

  @FieldResolver(() => [ElementProperty], {
    description: 'Its properties, with those of its type that it does not override.',
  })
  async properties(
    @Root() { building, position }: ElementRecord,
    @Arg('set', () => String, { nullable: true, description: 'Only those of this set.' })
    set: string | null,
    @Arg('names', () => [String], namesOption) names: string[] | null,
  ): Promise<Bim.ElementProperty[]> {
    const all = named(await building.values('properties', position), names);
    return set == null ? all : all.filter((property) => (property.set ?? '') === set.trim());
  }

  @FieldResolver(() => [ElementProperty], {
    description: 'The lengths, areas, volumes, weights and counts that the file gives for it.',
  })
  async quantities(
    @Root() { building, position }: ElementRecord,
    @Arg('names', () => [String], namesOption) names: string[] | null,
  ): Promise<Bim.ElementProperty[]> {
    return named(await building.values('quantities', position), names);
  }
}

function named(all: Bim.ElementProperty[], names: string[] | null): Bim.ElementProperty[] {
  if (!names) return all;
  const wanted = new Set(names.map((name) => name.trim()));
  return all.filter(({ name }) => wanted.has(name));
}
