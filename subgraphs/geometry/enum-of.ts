import { registerEnumType } from 'type-graphql';
import { described } from '../../platform/graph/index.js';

/** Registers an enum whose values reach resolvers in the engine's own spelling. */
export function enumOf(
  name: string,
  description: string,
  members: Record<string, [value: string, description: string]>,
): Record<string, string> {
  const entries = Object.entries(members);
  const values = Object.fromEntries(entries.map(([key, [value]]) => [key, value]));
  const valuesConfig = described(Object.fromEntries(entries.map(([key, [, text]]) => [key, text])));
  registerEnumType(values, { name, description, valuesConfig });
  return values;
}
