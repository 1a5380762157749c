import { readFileSync } from 'node:fs';

/** Returns the code blocks of a Markdown page that are in one language. */
export function examplesIn(path: string, language: string): string[] {
  const blocks = readFileSync(path, 'utf8').matchAll(
    new RegExp(`\`{3}${language}\n([^]+?)\`{3}`, 'g'),
  );
  return [...blocks].map(([, text]) => text);
}

/** Returns the GraphQL examples of a Markdown page. */
export function operationsIn(path: string): string[] {
  return examplesIn(path, 'graphql');
}
