import { readFileSync } from 'node:fs';
import { type GraphQLObjectType, parse, validate } from 'graphql';
import { publicSchemaOf, readSupergraph } from '../../gateway/federation/supergraph.js';

const schema = publicSchemaOf(readSupergraph());
const manual = readFileSync('docs/vendors/rex.md', 'utf8');

it('gives valid operations as examples', () => {
  const examples = [...manual.matchAll(/```graphql([^`]+)```/g)];
  expect(examples.map(([, text]) => validate(schema, parse(text)))).toEqual([[], []]);
});

it('names only fields that exist in the table of operations', () => {
  const rows = manual.match(/^\| `rex\..*/gm) ?? [];
  const fields = rows.flatMap((row) => [...row.split('|')[2].matchAll(/`(\w+)\.(\w+)`/g)]);
  const missing = fields.filter(
    ([, type, field]) => !(schema.getType(type) as GraphQLObjectType)?.getFields()[field],
  );
  expect([rows.length, missing]).toEqual([51, []]);
  expect(fields.length).toBeGreaterThanOrEqual(50);
});
