import {
  type FieldNode,
  type FragmentDefinitionNode,
  getNamedType,
  getNullableType,
  type GraphQLCompositeType,
  type GraphQLEnumType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLSchema,
  isEnumType,
  isInterfaceType,
  isListType,
  isNonNullType,
  isObjectType,
  isScalarType,
} from 'graphql';
import { collectSubfields } from 'graphql/execution/collectFields.js';
import type { Data, Path, Variables } from './results.js';

/** Marks a null in a non-null position, which propagates up to the nearest nullable field. */
const NULL_VIOLATION = Symbol('broken');

type Shaper = (value: unknown) => unknown;
/** This shaper is also given the key or index of its value. */
type PlacedShaper = (value: unknown, place: string | number) => unknown;
type Fields = Map<string, readonly FieldNode[]>;

export interface Shaped {
  data: Data | null;
  /**
   * Lists the paths at which an enum value or an object was left out, because the public schema
   * lacks it or its type.
   */
  unknown: Path[];
}

/**
 * Turns the tree that the subgraphs built into the answer: just the fields asked for, in the order
 * asked, with nulls passed upward as https://spec.graphql.org/October2021/#sec-Errors-and-Non-Nullability says.
 */
export class ResponseShape {
  private readonly root: Shaper;
  /**
   * Each path is built from its end as the shapers return, so that valid values cost no path at
   * all.
   */
  private unknown: (string | number)[][] = [];

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly fragments: Record<string, FragmentDefinitionNode>,
    /** Holds the values of the variables that `@skip` and `@include` read. */
    private readonly conditions: Variables,
    rootType: GraphQLObjectType,
    readonly rootFields: Fields,
  ) {
    this.root = this.objectShaper(rootType, rootFields);
  }

  apply(data: Data): Shaped {
    this.unknown = [];
    const shaped = this.root(data);
    return { data: shaped === NULL_VIOLATION ? null : (shaped as Data), unknown: this.unknown };
  }

  private objectShaper(type: GraphQLObjectType, fields: Fields): Shaper {
    const shapers = [...fields].map(([key, nodes]) => {
      const name = nodes[0].name.value;
      const field = name.startsWith('__') ? undefined : type.getFields()[name];
      const whole: Shaper = name === '__typename' ? () => type.name : (value) => value ?? null;
      // An alias such as `constructor` must not find what every object inherits.
      return { key, isInherited: key in {}, shape: field ? this.shaper(field.type, nodes) : whole };
    });
    return (value) => {
      const [source, result] = [value as Data, {} as Data];
      for (const { key, isInherited, shape } of shapers) {
        const shaped = shape(isInherited && !Object.hasOwn(source, key) ? null : source[key], key);
        if (shaped === NULL_VIOLATION) return NULL_VIOLATION;
        result[key] = shaped;
      }
      return result;
    };
  }

  private shaper(type: GraphQLOutputType, nodes: readonly FieldNode[]): PlacedShaper {
    const missing = isNonNullType(type) ? NULL_VIOLATION : null;
    const inner = this.presentShaper(getNullableType(type), nodes);
    if (!inner) return (value) => value ?? missing;
    return (value, place) => {
      if (value == null) return missing;
      const { unknown } = this;
      const before = unknown.length;
      const shaped = inner(value);
      for (let index = before; index < unknown.length; index++) unknown[index].unshift(place);
      return shaped === NULL_VIOLATION ? missing : shaped;
    };
  }

  /**
   * Returns undefined for a scalar or a list of scalars, which its subgraph has completed already.
   */
  private presentShaper(type: GraphQLOutputType, nodes: readonly FieldNode[]): Shaper | undefined {
    const named = getNamedType(type);
    if (isScalarType(named)) return undefined;
    if (!isListType(type)) {
      return isEnumType(named) ? this.enumShaper(named) : this.compositeShaper(named, nodes);
    }
    const shapeItem = this.shaper(type.ofType, nodes);
    return (value) => {
      const items = (value as unknown[]).map(shapeItem);
      return items.includes(NULL_VIOLATION) ? NULL_VIOLATION : items;
    };
  }

  /** Checks an enum value, since a subgraph may also return values that are `@inaccessible`. */
  private enumShaper(type: GraphQLEnumType): Shaper {
    return (value) => (typeof value === 'string' && type.getValue(value) ? value : this.leaveOut());
  }

  private leaveOut(): typeof NULL_VIOLATION {
    this.unknown.push([]);
    return NULL_VIOLATION;
  }

  /** Each concrete type's shaper is made when that type is first met. */
  private compositeShaper(type: GraphQLCompositeType, nodes: readonly FieldNode[]): Shaper {
    const make = (concrete: GraphQLObjectType): Shaper => {
      const fields = collectSubfields(
        this.schema,
        this.fragments,
        this.conditions,
        concrete,
        nodes,
      );
      return this.objectShaper(concrete, fields);
    };
    if (isObjectType(type)) {
      let only: Shaper | undefined;
      return (value) => (only ??= make(type))(value);
    }
    const shapers = new Map<unknown, Shaper>();
    return (value) => {
      const { __typename: name } = value as Data;
      let shape = shapers.get(name);
      if (!shape) {
        const concrete = this.schema.getType(String(name));
        // No subgraph gave this `@interfaceObject` its concrete type: the owner failed, or withheld
        // the object.
        if (isInterfaceType(concrete)) return NULL_VIOLATION;
        if (!isObjectType(concrete) || !this.schema.isSubType(type, concrete))
          return this.leaveOut();
        shapers.set(name, (shape = make(concrete)));
      }
      return shape(value);
    };
  }
}
