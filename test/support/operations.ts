import { readFileSync } from 'node:fs';

/** The GraphQL examples of a Markdown page. */
export function operationsIn(path: string): string[] {
  return [...readFileSync(path, 'utf8').matchAll(/```graphql\n([^`]+)```/g)].map(
    ([, text]) => text,
  );
}
