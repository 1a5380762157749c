import { parse, visit } from 'graphql';
import { readSupergraph } from '../../gateway/federation/supergraph.js';

it('puts the right article before each word of a description, generated or not', () => {
  const descriptions: string[] = [];
  visit(parse(readSupergraph().publicSdl), {
    enter(node) {
      if ('description' in node && node.description) descriptions.push(node.description.value);
    },
  });
  // A "u", an "h" and an initial may be said either way, and "one" and "eu" begin with a consonant.
  const wrong =
    /(?:^|\s)(?:[Aa] `?(?![Oo]ne|[Oo]nce|[Ee]u)[AEIOaeio]\w|[Aa]n `?(?![AEIOUHaeiouh])[A-Za-z][a-z])/;

  expect(descriptions).toContain('One Asset and its place in a list.');
  expect(descriptions.filter((text) => wrong.test(text))).toEqual([]);
});
