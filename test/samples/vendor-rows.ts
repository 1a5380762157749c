import { readFileSync } from 'node:fs';

/** Reads the operations that a vendor's page lists. `call` is the verb and path, if a row has them. */
export function operationRowsOf(vendor: string) {
  return readFileSync(`docs/vendors/${vendor}.md`, 'utf8')
    .split('\n')
    .filter((line) => line.startsWith(`| \`${vendor}.`))
    .map((line) => {
      const [key, field, route] = line.split('|').slice(1, -1);
      const call = /`((?:GET|POST|PUT|PATCH|DELETE) \S+)`/.exec(route)?.[1];
      return { key: key.trim().replaceAll('`', ''), field, route, call };
    });
}
