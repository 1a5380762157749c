import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadConfig } from '../../gateway/config/config-file.js';

describe('the configuration file', () => {
  const folder = mkdtempSync(join(tmpdir(), 'sitegraph-config-'));
  const path = join(folder, 'sitegraph.yaml');
  afterAll(() => rmSync(folder, { recursive: true }));

  const load = (content: string | Uint8Array) => {
    writeFileSync(path, content);
    return loadConfig(path, { REX_SECRET: 'a: b # c', FROM_A_FILE: 'a: b # c\r\n' });
  };
  const clean = `# Café
sources:
  ar:
    vendor: rex
    baseUrl: http://127.0.0.1:1/
    clientId: 0123
    clientSecret: \${REX_SECRET}
    syncEvery: 90s
limits:
  uploadSize: 2 GiB
`;

  it('keeps values as typed, and takes secrets from the environment as they are', () => {
    const { sources, limits } = load(clean);
    expect(sources).toMatchObject([
      {
        name: 'ar',
        syncEvery: 90_000,
        vendorSettings: {
          baseUrl: 'http://127.0.0.1:1',
          clientId: '0123',
          clientSecret: 'a: b # c',
        },
      },
    ]);
    expect(limits.uploadSize).toBe(2 ** 31);
  });

  it.each([
    ['Windows line ends', clean.replaceAll('\n', '\r\n')],
    ['old Mac line ends', clean.replaceAll('\n', '\r')],
    ['a byte-order mark', `\ufeff${clean}`],
    ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['Latin-1', Buffer.from(clean, 'latin1')],
    ['capitals in a value', clean.replace('rex', 'REX').replace('90s', '90S')],
    ['a line end after a variable', clean.replace('REX_SECRET', 'FROM_A_FILE')],
    ['a section left empty', `${clean}retention:\n`],
  ])('reads the same with %s', (_variant, content) => {
    expect(load(content)).toEqual(load(clean));
  });

  it.each(['', '# nothing yet\n', 'sources:\n'])('may be as empty as %j', (content) => {
    expect(load(content).sources).toEqual([]);
  });

  it.each([
    [
      clean.replace('rex', 'acme'),
      'sources.ar.vendor: expected one of cintoo, rex, dash, shapespark',
    ],
    [clean.replace(/.*clientId.*\n/, ''), 'sources.ar.clientId: expected text, but it is missing'],
    [clean.replace('clientId', 'clientid: 1\n    clientId'), 'sources.ar.clientid: no such key'],
    [clean.replace('90s', 'often'), 'sources.ar.syncEvery: expected never, or a duration'],
    [clean.replace('http:', 'ftp:'), 'sources.ar.baseUrl: expected an http or https URL'],
    [
      clean.replace('REX_SECRET', 'UNSET'),
      'sources.ar.clientSecret: the environment variable UNSET is not set',
    ],
    [clean.replace('  ar:', '  a r:'), 'sources.a r: expected a name of letters'],
    [`${clean}sources: {}\n`, 'Map keys must be unique at line 11'],
    [
      clean.replace('vendor: ', 'vendor:\u00a0'),
      'Implicit keys need to be on a single line at line 4, column 5. The file has a no-break space',
    ],
    [clean.replace('0123', '*hunter2'), 'A value begins with * at line 6, column 15. Put the'],
    [clean.replace('0123', '!hunter 2'), 'A value begins with ! at line 6'],
    [clean.replace('0123', '“hunter2”'), 'Curly quotes at line 6'],
    [clean.replace('0123', '|hunter2'), 'Block scalar header includes extra characters at line 6'],
    [
      clean.replace('REX_SECRET', 'REX_SECRET:-hunter2'),
      "sources.ar.clientSecret: expected only a variable's name",
    ],
    [
      'jwt: { issuer: ${ISSUER} }',
      "Unexpected flow-map-start at node end at line 1, column 17. Within { } or [ ], write it as '${NAME}'",
    ],
    [`${clean}---\nmesh:\n`, 'A second document begins at line 11'],
    [clean.replace('syncEvery: 90s', 'timeout: 30d'), 'sources.ar.timeout: expected at most 24d'],
    ['- a list', 'the top level: expected a block of keys'],
  ])('names the file, the key and what was expected (%#)', (content, message) => {
    expect(() => load(content)).toThrow(`${path}: ${message}`);
    expect(() => load(content)).not.toThrow('hunter');
  });
});
