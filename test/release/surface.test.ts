import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { parse as parseYaml } from 'yaml';
import { parseConfig } from '../../gateway/config/config.js';
import { createGateway } from '../../gateway/index.js';
import { packageRoot } from '../../platform/runtime/package-root.js';
import { intendedBreaks } from './intended-breaks.js';
import { readFixture, releases } from './releases.js';
import { commandTerms, loadProgram } from './surface/commands.js';
import { typeEntriesOf, typeTerms, valueTerms } from './surface/exports.js';
import { routeTerms } from './surface/routes.js';
import { breakingSchemaChanges } from './surface/schema.js';
import { settingTerms } from './surface/settings.js';
import { breakingChanges, type Terms } from './surface/terms.js';

const schema = readFileSync(join(packageRoot, 'schema/public.graphql'), 'utf8');
const loadSource = (path: string) => import(path.replace(/dist\/(.*)\.js$/, '$1.ts'));
const samplesOf = (version: string) => parseYaml(readFixture(version, 'settings.yaml'));
const present: Record<string, Terms> = {};

beforeAll(async () => {
  present.commands = commandTerms(await loadProgram(() => import('../../gateway/cli/program.js')));
  present.routes = await routeTerms(createGateway);
  present.values = await valueTerms(packageRoot, loadSource);
  present.types = typeTerms(typeEntriesOf(packageRoot, true));
});

describe.each(releases())('a program written for %s', (version) => {
  const released: Record<string, Terms> = JSON.parse(readFixture(version, 'surface.json'));
  const intended = (part: string) => intendedBreaks[version]?.[part] ?? [];

  it('finds the schema that it knew, with the same defaults', () => {
    const changes = breakingSchemaChanges(readFixture(version, 'schema.graphql'), schema);
    expect(changes).toEqual(intended('schema'));
  });

  it('has its configuration read as before', () => {
    const settings = settingTerms(parseConfig, samplesOf(version));
    expect(breakingChanges(released.settings, settings)).toEqual(intended('settings'));
  });

  it.each(['commands', 'routes', 'values', 'types'])('finds the %s that it knew', (part) => {
    expect(released[part].offers.length).toBeGreaterThan(0);
    expect(breakingChanges(released[part], present[part])).toEqual(intended(part));
  });
});

describe('the guard', () => {
  const sdl = `input In { wait: Int = 20, name: String } enum Kind { A B }
    type Query { list(first: Int = 25, input: In): Int!, kind: Kind }`;

  it.each([
    [', kind: Kind', '', ['Query.kind was removed.']],
    ['Int!', 'Int', ['Query.list changed type from Int! to Int.']],
    ['A B', 'A', ['B was removed from enum type Kind.']],
    ['name: String', 'name: String!', ['In.name changed type from String to String!.']],
    ['= 25', '= 10', ['Query.list arg first has changed defaultValue from 25 to 10.']],
    ['= 20', '= 5', ['In.wait changed its default from 20 to 5.']],
    ['A B', 'A B C', []],
  ])('judges a schema with "%s" changed to "%s"', (from, to, changes) => {
    expect(breakingSchemaChanges(sdl, sdl.replace(from, to))).toEqual(changes);
  });

  const withServe = (define: (serve: Command) => unknown) => {
    const program = new Command('sitegraph');
    define(program.command('serve'));
    return commandTerms(program);
  };
  const port = (serve: Command, fallback = '4000') => serve.option('--port <n>', '', fallback);

  it.each<[string, (serve: Command) => unknown, string?]>([
    ['a new name', (serve) => port(serve.name('run')), 'Gone: sitegraph serve'],
    ['a flag less', () => {}, 'Gone: sitegraph serve --port <value>'],
    ['a new default', (serve) => port(serve, '80'), 'Gone: sitegraph serve --port <value> is 4000'],
    [
      'a required flag',
      (serve) => port(serve).requiredOption('--key <key>'),
      'New: sitegraph serve needs --key',
    ],
    [
      'a required argument',
      (serve) => port(serve).argument('<dir>'),
      'New: sitegraph serve needs argument 1',
    ],
    ['an optional flag', (serve) => port(serve).option('--quiet'), undefined],
  ])('judges a command with %s', (_, define, change) => {
    expect(breakingChanges(withServe(port), withServe(define))[0]).toBe(change);
  });

  it('finds a setting that is no longer known, and one with a new default', () => {
    const changesWith = (edit: object) => {
      const edited: typeof parseConfig = (value, origin) =>
        parseConfig({ ...(value as object), ...edit }, origin);
      const samples = { file: {} };
      return breakingChanges(settingTerms(parseConfig, samples), settingTerms(edited, samples));
    };
    expect(changesWith({ planer: 'auto' })[0]).toMatch(/^New: file is refused: .*no such key/);
    expect(changesWith({ planner: 'javascript' })).toEqual(['Gone: file.planner = "auto"']);
  });

  it('finds the routes of a gateway that no longer adds them', async () => {
    const routes = await routeTerms(async () => ({ close: async () => {} }) as never);
    expect(breakingChanges(present.routes, routes)).toEqual(
      expect.arrayContaining(['Gone: POST /graphql', 'Gone: PUT /uploads/:/*']),
    );
  });

  it('finds a value that is no longer exported', async () => {
    const values = await valueTerms(packageRoot, async (path) => {
      const { inspect, ...rest } = await loadSource(path);
      return rest;
    });
    expect(breakingChanges(present.values, values)).toEqual([
      'Gone: sitegraph/geometry inspect: function',
    ]);
  });

  describe('of types', () => {
    const source = `export interface Options { unit?: 'm' | 'mm' }
      export declare function run(options?: Options): Promise<{ size: number; code: 'A' | 'B' }>;`;
    const edits: [string, string, string?][] = [
      ['export interface', 'export {}; interface', 'Gone: lib type Options'],
      ["'m' | 'mm'", "'m'", 'Gone: lib run(1).unit: "mm"'],
      ['unit?', 'name: string; unit?', 'New: lib run(1) needs name'],
      ['options?', 'options', 'New: lib run needs argument 1'],
      ['size: number; ', '', 'Gone: lib run()<Promise>.size'],
      ['number', 'number | null', 'New: lib run()<Promise>.size may be null'],
      ["'B'", "'B' | 'C'; more: string"],
      ['unit?', 'name?: string; unit?'],
    ];
    let termsOf: (index: number) => Terms;

    // One program holds every variant, since each would take seconds to load the standard library.
    beforeAll(() => {
      const folder = mkdtempSync(join(tmpdir(), 'sitegraph-types-'));
      const texts = [...edits.map(([from, to]) => source.replace(from, to)), source];
      const entries = texts.map((text, index) => {
        writeFileSync(join(folder, `${index}.d.ts`), text);
        return [`lib${index}`, join(folder, `${index}.d.ts`)];
      });
      const all = JSON.stringify(typeTerms(Object.fromEntries(entries)));
      rmSync(folder, { recursive: true });
      termsOf = (index) => JSON.parse(all.replaceAll(`"lib${index} `, '"lib '));
    });

    it.each(edits.map(([from, to, change], index) => ({ from, to, change, index })))(
      'judges $from changed to $to',
      ({ change, index }) => {
        const changes = breakingChanges(termsOf(edits.length), termsOf(index));
        expect(changes.find((line) => line.includes(' lib '))).toBe(change);
      },
    );
  });
});
