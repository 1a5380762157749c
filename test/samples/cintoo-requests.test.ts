import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { readRequests } from '../cintoo/request-record.js';
import { runJest } from '../support/run-jest.js';
import { findOperation, operations, requestFaults } from './cintoo-openapi.js';

describe("all that the tests in test/cintoo send to Cintoo's API 2", () => {
  let record: string;
  beforeAll(async () => {
    record = join(mkdtempSync(join(tmpdir(), 'sitegraph-requests-')), 'requests.jsonl');
    await runJest(['--selectProjects', 'default', '--testPathPatterns', 'test/cintoo/'], {
      SITEGRAPH_TEST_CINTOO_RECORD: record,
    });
  }, 600_000);
  afterAll(() => rmSync(dirname(record), { recursive: true }));

  const requests = () =>
    readRequests(record)
      .filter(({ path }) => path.startsWith('/api/2/'))
      .map(({ method, path, query, body }) => ({
        method,
        url: `${path}?${new URLSearchParams(query)}`,
        body,
      }));

  it('conforms to its OpenAPI document', () => {
    const faults = requests().flatMap((request) =>
      requestFaults(request).map((fault) => `${request.method} ${request.url}: ${fault}`),
    );

    expect(faults).toEqual([]);
  });

  it('covers every operation there, but for the PUT that would erase a project', () => {
    const used = new Set(requests().map(({ method, url }) => findOperation(method, url).name));

    expect(operations.map(({ name }) => name).filter((name) => !used.has(name))).toEqual([
      expect.stringMatching(/^PUT .*\/projects\/\{projectRef\}$/),
    ]);
  });
});
