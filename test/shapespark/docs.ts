import { readFileSync } from 'node:fs';
import { publicSchemaOf, readSupergraph } from '../../gateway/federation/supergraph.js';

it("names only fields that exist in Shapespark's manual page", () => {
  const schema = publicSchemaOf(readSupergraph());
  const page = readFileSync('docs/vendors/shapespark.md', 'utf8');
  const named = [...page.matchAll(/`([A-Z][a-z]\w+)\.(\w+)`/g)];

  expect(named.length).toBeGreaterThan(19);
  const unknown = named.filter(
    ([, type, field]) => !(schema.getType(type) as any)?.getFields()[field],
  );
  expect(unknown.map(([name]) => name)).toEqual([]);
});
