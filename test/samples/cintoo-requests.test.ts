import { describeCintoo } from '../cintoo/suites.js';
import { findOperation, operations, requestFaults } from './cintoo-openapi.js';

const world = describeCintoo();

describe("all that those tests sent to Cintoo's API 2", () => {
  const requests = () =>
    world.sent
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
