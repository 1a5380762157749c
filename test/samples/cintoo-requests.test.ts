import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { readRequests } from '../cintoo/request-record.js';
import { runJest } from '../support/run-jest.js';
import { findOperation, operations, patternOf, requestFaults } from './cintoo-openapi.js';
import { operationRowsOf } from './vendor-rows.js';

/** The routes that the manual lists by path, because the transcribed document lacks them. */
const listedCalls = operationRowsOf('cintoo').flatMap(({ call }) => call ?? []);
const spelledOut = (call: string) =>
  call.replace(' P/', ' A/projects/{project}/').replace(' A/', ' /api/2/accounts/{account}/');

describe("all that the tests in test/cintoo send to Cintoo's API 2", () => {
  let record: string;
  beforeAll(async () => {
    record = join(mkdtempSync(join(tmpdir(), 'sitegraph-requests-')), 'requests.jsonl');
    await runJest(['--selectProjects', 'default', '--testPathPatterns', 'test/cintoo/'], {
      SITEGRAPH_TEST_CINTOO_RECORD: record,
    });
  }, 600_000);
  afterAll(() => rmSync(dirname(record), { recursive: true }));

  const allRequests = () =>
    readRequests(record)
      .filter(({ path }) => path.startsWith('/api/2/'))
      .map(({ method, path, query, body }) => ({
        line: `${method} ${path}`,
        method,
        url: `${path}?${new URLSearchParams(query)}`,
        body,
      }));

  const isTranscribed = ({ line }: { line: string }) =>
    operations.some(({ pattern }) => pattern.test(line));
  const requests = () => allRequests().filter(isTranscribed);

  it('is in the transcribed document, or else is exactly the routes that the manual adds', () => {
    const used = allRequests()
      .filter((request) => !isTranscribed(request))
      .map(
        ({ line }) => listedCalls.find((call) => patternOf(spelledOut(call)).test(line)) ?? line,
      );

    expect([...new Set(used)].sort()).toEqual(listedCalls.toSorted());
  });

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
