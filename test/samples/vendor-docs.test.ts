import { readdirSync, readFileSync } from 'node:fs';

const vendors = readdirSync('docs/vendors').map((name) => name.replace(/\.md$/, ''));

it.each(vendors)('docs/vendors/%s.md has one row for each operation', (vendor) => {
  const keys = readFileSync(`../shared/vendors/${vendor}/operations.txt`, 'utf8').match(/\S+/g)!;
  const rows = readFileSync(`docs/vendors/${vendor}.md`, 'utf8')
    .split('\n')
    .filter((line) => line.startsWith(`| \`${vendor}.`))
    .map((line) => line.split('|').slice(1, -1));

  expect(rows.map(([key]) => key.trim().replaceAll('`', '')).sort()).toEqual(keys.sort());
  for (const [, field, route] of rows) {
    expect(field).toMatch(/`\w+\.\w+`|internal/);
    expect(route).toMatch(/documented|confirmed|inferred/);
  }
});
