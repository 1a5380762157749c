// The custom scalars that all subgraphs share.
import { GraphQLError, GraphQLScalarType, Kind, type ValueNode } from 'graphql';
import { GraphQLJSON } from 'graphql-scalars';
import { isoTime, parseTime } from '../values/times.js';

/** A scalar that is the same plain value on the wire and in our code, checked both ways. */
function plainScalar<T>(
  name: string,
  description: string,
  expected: string,
  read: (value: unknown) => T | undefined,
): GraphQLScalarType<T, T> {
  const coerce = (value: unknown, node?: ValueNode): T => {
    const result = read(value);
    if (result !== undefined) return result;
    throw new GraphQLError(`${name} expects ${expected}.`, { nodes: node });
  };
  const valueOf = (node: ValueNode): unknown => {
    if (node.kind === Kind.STRING) return node.value;
    return node.kind === Kind.INT ? Number(node.value) : undefined;
  };
  return new GraphQLScalarType({
    name,
    description,
    serialize: (value) => coerce(value),
    parseValue: (value) => coerce(value),
    parseLiteral: (node) => coerce(valueOf(node), node),
  });
}

const readTime = (value: unknown): string | undefined =>
  typeof value === 'string' ? parseTime(value) : undefined;

export const DateTime = plainScalar(
  'DateTime',
  'A moment in RFC 3339 form, such as `2026-03-01T09:30:00Z`. Always served in UTC.',
  'an RFC 3339 time such as "2026-03-01T09:30:00Z"',
  readTime,
);

// Nearly every time that we serve was converted to UTC when it was read, and need not be parsed
// again.
const serializeTime = DateTime.serialize;
DateTime.serialize = (value) => {
  if (typeof value === 'string' && value.length === 24 && value.endsWith('Z')) return value;
  return typeof value === 'number' ? isoTime(value) : serializeTime(value);
};

export const LocalDate = plainScalar(
  'LocalDate',
  'A calendar day with no time zone, such as `2026-03-01`.',
  'a date such as "2026-03-01"',
  (value) => (typeof value === 'string' && readTime(`${value}T00:00:00Z`) ? value : undefined),
);

export const ByteSize = plainScalar(
  'ByteSize',
  'A count of bytes, as a JSON number. It can pass the range of `Int`.',
  'a whole number of bytes from 0 to 2^53 - 1',
  (value) => (Number.isSafeInteger(value) && Number(value) >= 0 ? Number(value) : undefined),
);

export const Json = new GraphQLScalarType({
  ...GraphQLJSON.toConfig(),
  description: 'Any JSON value, for shapes that a vendor leaves open.',
  specifiedByURL: undefined,
  extensions: {},
});

export const scalars: readonly GraphQLScalarType[] = [DateTime, LocalDate, ByteSize, Json];
