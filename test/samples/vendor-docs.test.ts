import { readdirSync, readFileSync } from 'node:fs';
import { operationRowsOf } from './vendor-rows.js';

const vendors = readdirSync('docs/vendors').map((name) => name.replace(/\.md$/, ''));

it.each(vendors)('docs/vendors/%s.md has one row for each operation', (vendor) => {
  const keys = readFileSync(`../shared/vendors/${vendor}/operations.txt`, 'utf8').match(/\S+/g)!;
  const rows = operationRowsOf(vendor);
  // An operation that is newer than the contract's list must say which route it calls.
  const newer = rows.filter(({ key, call }) => call && !keys.includes(key));
  const expected = new Set([...keys, ...newer.map(({ key }) => key)]);

  expect(rows.map(({ key }) => key).sort()).toEqual([...expected].sort());
  for (const { field, route } of rows) {
    expect(field).toMatch(/`\w+\.\w+`|internal/);
    expect(route).toMatch(/documented|confirmed|inferred/);
  }
});
