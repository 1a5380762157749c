import { readFileSync } from 'node:fs';
import { type GraphQLObjectType, parse, validate } from 'graphql';
import { publicSchemaOf, readSupergraph } from '../../gateway/federation/supergraph.js';

/** Declares the tests that hold a page of the docs to the public schema. */
export function describeManual(path: string) {
  const schema = publicSchemaOf(readSupergraph());
  const page = readFileSync(path, 'utf8');

  describe(path, () => {
    it('names only fields that exist', () => {
      const named = [...page.matchAll(/`([A-Z][a-z]\w+)\.(\w+)`/g)];
      const unknown = named.filter(
        ([, type, field]) => !(schema.getType(type) as GraphQLObjectType)?.getFields()[field],
      );

      expect(named).not.toEqual([]);
      expect(unknown.map(([name]) => name)).toEqual([]);
    });

    it('gives valid operations as examples', () => {
      const examples = [...page.matchAll(/```graphql([^`]+)```/g)];

      expect(examples).not.toEqual([]);
      expect(examples.flatMap(([, text]) => validate(schema, parse(text)))).toEqual([]);
    });
  });
}
