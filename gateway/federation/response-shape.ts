import {
  type FieldNode,
  type FragmentDefinitionNode,
  getNamedType,
  getNullableType,
  type GraphQLCompositeType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLSchema,
  isCompositeType,
  isListType,
  isNonNullType,
  isObjectType,
} from 'graphql';
import { collectSubfields } from 'graphql/execution/collectFields.js';
import type { Data, Variables } from './results.js';

/** A null where none is allowed, on its way up to the nearest field that allows one. */
const BROKEN = Symbol('broken');

type Shaper = (value: unknown) => unknown;
type Fields = Map<string, readonly FieldNode[]>;

/**
 * Turns the tree that the subgraphs built into the answer: just the fields asked for, in the order
 * asked, with nulls passed upward as https://spec.graphql.org/October2021/#sec-Errors-and-Non-Nullability says.
 */
export class ResponseShape {
  private readonly root: Shaper;

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly fragments: Record<string, FragmentDefinitionNode>,
    /** The values of the variables that `@skip` and `@include` read. */
    private readonly conditions: Variables,
    rootType: GraphQLObjectType,
    readonly rootFields: Fields,
  ) {
    this.root = this.objectShaper(rootType, rootFields);
  }

  apply(data: Data): Data | null {
    const shaped = this.root(data);
    return shaped === BROKEN ? null : (shaped as Data);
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
        const shaped = shape(isInherited && !Object.hasOwn(source, key) ? null : source[key]);
        if (shaped === BROKEN) return BROKEN;
        result[key] = shaped;
      }
      return result;
    };
  }

  private shaper(type: GraphQLOutputType, nodes: readonly FieldNode[]): Shaper {
    const missing = isNonNullType(type) ? BROKEN : null;
    const inner = this.presentShaper(getNullableType(type), nodes);
    if (!inner) return (value) => value ?? missing;
    return (value) => {
      const shaped = value == null ? BROKEN : inner(value);
      return shaped === BROKEN ? missing : shaped;
    };
  }

  /** Undefined for a leaf or a list of leaves, which its subgraph has completed already. */
  private presentShaper(type: GraphQLOutputType, nodes: readonly FieldNode[]): Shaper | undefined {
    const named = getNamedType(type);
    if (!isCompositeType(named)) return undefined;
    if (!isListType(type)) return this.compositeShaper(named, nodes);
    const shapeItem = this.shaper(type.ofType, nodes);
    return (value) => {
      const items = (value as unknown[]).map(shapeItem);
      return items.includes(BROKEN) ? BROKEN : items;
    };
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
        shapers.set(name, (shape = isObjectType(concrete) ? make(concrete) : () => BROKEN));
      }
      return shape(value);
    };
  }
}
