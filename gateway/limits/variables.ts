import {
  execute,
  type ExecutionArgs,
  type GraphQLInputField,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLFloat,
  GraphQLInt,
  GraphQLList,
  type GraphQLLeafType,
  GraphQLNonNull,
  type GraphQLSchema,
  getOperationAST,
  isEnumType,
  isInputObjectType,
  isSpecifiedScalarType,
  Kind,
  parseType,
  typeFromAST,
  valueFromAST,
  type VariableDefinitionNode,
} from 'graphql';
import { didYouMean } from 'graphql/jsutils/didYouMean.js';
import { suggestionList } from 'graphql/jsutils/suggestionList.js';
import { abridged, ApiError, messageOf } from '../../platform/errors/errors.js';
import { type Data, isData, type Result, type Variables } from '../federation/results.js';
import { type Limits, overLimit } from './over-limit.js';

const MAX_ERRORS = 10;
/**
 * A name or a value is cut to this length before it is quoted in a message or compared for
 * suggestions.
 */
const MAX_QUOTED = 200;

export function checkVariableDepth(value: object, limits: Limits, depth = 0): void {
  if (depth > limits.variableDepth) {
    throw overLimit('A variable nests deeper', limits, 'variableDepth');
  }
  for (const inner of Array.isArray(value) ? value : Object.values(value)) {
    if (isData(inner)) checkVariableDepth(inner, limits, depth + 1);
  }
}

/**
 * Follows https://spec.graphql.org/October2021/#sec-Coercing-Variable-Values. graphql-js takes
 * seconds over a mesh, copies all of it, and prints each wrong value whole. This shares the lists
 * that need no change, and quotes no object, which may hold a password.
 */
export function coerceVariables(
  schema: GraphQLSchema,
  definitions: readonly VariableDefinitionNode[],
  given: Variables,
): Variables {
  const coercion = new Coercion();
  const coerced: [string, unknown][] = [];
  for (const { variable, type: typeNode, defaultValue } of definitions) {
    const name = variable.name.value;
    const type = typeFromAST(schema, typeNode) as GraphQLInputType;
    const value = Object.hasOwn(given, name) ? given[name] : undefined;
    if (value === undefined && defaultValue) coerced.push([name, valueFromAST(defaultValue, type)]);
    else if (value == null && type instanceof GraphQLNonNull) {
      const problem =
        value === null
          ? `non-null type "${type.toString()}" must not be null`
          : `required type "${type.toString()}" was not provided`;
      coercion.report(`Variable "$${name}" of ${problem}.`);
    } else if (value !== undefined) coerced.push([name, coercion.at(name, value, type)]);
  }
  coercion.throwIfWrong();
  return Object.fromEntries(coerced);
}

/** This is the federation library's scalar, which takes any value as it is. */
const anyType = parseType('_Any');

/**
 * Runs `execute` for a subgraph, with the variables coerced by `coerceVariables` and not again by
 * graphql-js.
 */
export function executeWithBulk(args: ExecutionArgs): Result | Promise<Result> {
  const { schema, document, variableValues } = args;
  const operation = getOperationAST(document);
  if (!operation?.variableDefinitions || !schema.getType('_Any')) return execute(args);
  const variableDefinitions = operation.variableDefinitions.map(({ kind, variable }) => ({
    kind,
    variable,
    type: anyType,
  }));
  const definitions = document.definitions.map((each) =>
    each === operation ? { ...operation, variableDefinitions } : each,
  );
  return execute({
    ...args,
    document: { kind: Kind.DOCUMENT, definitions },
    variableValues: coerceVariables(schema, operation.variableDefinitions, variableValues ?? {}),
  });
}

class Coercion {
  private readonly path: (string | number)[] = [];
  private readonly errors: string[] = [];
  private readonly fields = new Map<GraphQLInputObjectType, GraphQLInputField[]>();

  at(key: string | number, value: unknown, type: GraphQLInputType): unknown {
    this.path.push(key);
    const coerced = this.coerce(value, type);
    this.path.pop();
    return coerced;
  }

  report(message: string): void {
    if (this.errors.push(abridged(message, 400)) === MAX_ERRORS) this.throwIfWrong();
  }

  throwIfWrong(): void {
    if (this.errors.length > 0) throw new ApiError('BAD_USER_INPUT', this.errors.join(' '));
  }

  // Types are told apart by `constructor`, since the predicates of graphql-js are slow when the
  // answer is false.
  private coerce(value: unknown, declared: GraphQLInputType): unknown {
    const isRequired = declared.constructor === GraphQLNonNull;
    if (value == null) {
      if (isRequired) {
        this.refuse(value, `Expected non-nullable type "${declared.toString()}" not to be null.`);
      }
      return null;
    }
    const type = isRequired ? (declared as GraphQLNonNull<GraphQLLeafType>).ofType : declared;
    if (type === GraphQLFloat || type === GraphQLInt) return this.leaf(value, type);
    if (type.constructor === GraphQLList) {
      return this.list(value, (type as GraphQLList<GraphQLInputType>).ofType);
    }
    return isInputObjectType(type)
      ? this.object(value, type)
      : this.leaf(value, type as GraphQLLeafType);
  }

  private list(value: unknown, itemType: GraphQLInputType): unknown[] {
    if (!Array.isArray(value)) return [this.coerce(value, itemType)];
    let items: unknown[] = value;
    if (areNumbers(items, itemType)) return items;
    for (let index = 0; index < value.length; index++) {
      const item = this.at(index, value[index], itemType);
      if (item === value[index]) continue;
      if (items === value) items = [...items];
      items[index] = item;
    }
    return items;
  }

  private object(value: unknown, type: GraphQLInputObjectType): Data | undefined {
    if (!isData(value) || Array.isArray(value)) {
      return this.refuse(value, `Expected type "${type.name}" to be an object.`);
    }
    const [fields, coerced] = [type.getFields(), {} as Data];
    if (!this.fields.has(type)) this.fields.set(type, Object.values(fields));
    for (const { name, type: fieldType, defaultValue } of this.fields.get(type) ?? []) {
      const given = Object.hasOwn(value, name) ? value[name] : undefined;
      if (given !== undefined) coerced[name] = this.at(name, given, fieldType);
      else if (defaultValue !== undefined) coerced[name] = defaultValue;
      else if (fieldType.constructor === GraphQLNonNull) {
        this.refuse(
          value,
          `Field "${name}" of required type "${fieldType.toString()}" was not provided.`,
        );
      }
    }
    for (const key of Object.keys(value)) {
      if (key in fields) continue;
      const name = key.slice(0, MAX_QUOTED);
      const advice = didYouMean(suggestionList(name, Object.keys(fields)));
      this.refuse(value, `Field "${name}" is not defined by type "${type.name}".${advice}`);
    }
    if (type.isOneOf) {
      const chosen = Object.values(coerced);
      if (chosen.length !== 1 || chosen[0] === null) {
        this.refuse(
          value,
          `Exactly one key must be given for OneOf type "${type.name}", not null.`,
        );
      }
    }
    return coerced;
  }

  private leaf(value: unknown, type: GraphQLLeafType): unknown {
    try {
      const parsed: unknown = type.parseValue(
        typeof value === 'number' ? value : smallIfWrong(value, type),
      );
      return parsed === undefined ? this.refuse(value, `Expected type "${type.name}".`) : parsed;
    } catch (error) {
      // `refuse` itself throws at the last error.
      if (error instanceof ApiError) throw error;
      return this.refuse(value, messageOf(error));
    }
  }

  private refuse(value: unknown, reason: string): undefined {
    const [name, ...steps] = this.path;
    const place = steps.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
    const quoted = isData(value) ? '' : ` ${JSON.stringify(shortened(value))}`;
    const where = steps.length > 0 ? ` at "${name}${place.join('')}"` : '';
    this.report(`Variable "$${name}" got invalid value${quoted}${where}; ${reason}`);
    return undefined;
  }
}

/**
 * Checks a list of numbers, the bulk of a mesh, in a tight loop. If it returns false, each item is
 * coerced in the usual way.
 */
function areNumbers(items: unknown[], declared: GraphQLInputType): boolean {
  const type = (declared as GraphQLNonNull<GraphQLLeafType>).ofType;
  if (declared.constructor !== GraphQLNonNull) return false;
  if (type === GraphQLFloat) return items.every(Number.isFinite);
  return (
    type === GraphQLInt && items.every((item) => typeof item === 'number' && (item | 0) === item)
  );
}

/**
 * Shrinks a value that is going to be rejected, since the types of graphql-js print all of it in
 * their errors.
 */
function smallIfWrong(value: unknown, type: GraphQLLeafType): unknown {
  const takesText = type.name === 'String' || type.name === 'ID';
  if (takesText && typeof value === 'string') return value;
  if (!isEnumType(type) && !isSpecifiedScalarType(type)) return value;
  if (!isData(value)) return shortened(value);
  return Array.isArray(value) ? [] : {};
}

function shortened(value: unknown): unknown {
  return typeof value === 'string' ? abridged(value, MAX_QUOTED) : value;
}
