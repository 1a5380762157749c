import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { packageRoot } from '../../platform/runtime/package-root.js';

const read = (path: string) => readFileSync(join(packageRoot, path), 'utf8');

/** The source files under these folders, without their comments. */
function sourcesIn(...folders: string[]) {
  return folders
    .flatMap((folder) =>
      readdirSync(join(packageRoot, folder), { recursive: true, encoding: 'utf8' }).map(
        (name) => `${folder}/${name.replaceAll(sep, '/')}`,
      ),
    )
    .filter((path) => path.endsWith('.ts') && !path.startsWith('gateway/console/'))
    .map((path) => ({ path, code: read(path).replace(/^\s*(\/\/|\/\*\*|\*).*$/gm, '') }));
}

const pathsMatching = (sources: ReturnType<typeof sourcesIn>, pattern: RegExp) =>
  sources.filter(({ code }) => pattern.test(code)).map(({ path }) => path);

const [declaration] = /^export interface Tables \{$.*?^\}$/ms.exec(read('platform/db/tables.ts'))!;
const tables = [...declaration.matchAll(/(?:Owner: `(.+)`\.\n {3}\*\/\n)?^ {2}(\w+):/gm)].map(
  ([, owner, table]) => ({ table, owner: `platform/${owner}` }),
);

/** Migrations, backups, the copy into a cluster and the dialects work across tables. */
const acrossTables = /^platform\/(db\/(migrations\/|backup|sqlite\.)|cluster\/(copy-|postgres\.))/;

describe('the database', () => {
  const platform = sourcesIn('platform').filter(({ path }) => !acrossTables.test(path));

  it.each(tables)('has all the SQL for $table in $owner', ({ table, owner }) => {
    const built = `(From|Into|Table|Join|\\.table|WithKeys)\\(\\s*'${table}[' ]`;
    const inserted = `\\.insert\\(\\s*[\\w.]+,\\s*'${table}'`;
    const written = `\\b(from|join|into|update)\\s+${table}\\b`;
    const users = pathsMatching(platform, new RegExp([built, inserted, written].join('|')));

    expect(users.filter((path) => !path.startsWith(owner))).toEqual([]);
    expect(users).not.toEqual([]);
  });

  it('is reached by no subgraph, and by nothing in the gateway', () => {
    const access = /from 'kysely'|\/db\/(database|tables|counters)\.js'|\.db\b|[{,] db[ ,:]/;

    expect(pathsMatching(sourcesIn('gateway', 'subgraphs'), access)).toEqual([]);
  });
});
