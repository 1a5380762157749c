import { setImmediate as nextTurn } from 'node:timers/promises';
import { parseConfig } from '../../gateway/config/config.js';
import { Shares } from '../../gateway/limits/shares.js';
import { type Client, eventually } from '../support/gateway.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { idOf, useWorld } from '../support/world.js';
import { repeat } from './requests.js';

describe("keys' jobs", () => {
  const world = useWorld({ only: ['survey'], config: { mesh: { processes: 2 } } });
  const unknown = (count: number) => Array.from({ length: count }, (_, n) => `fil_${n}`);
  const batch = (key: Client, fileIds: string[], waitSeconds = 0) =>
    key.mutate('convertMeshes', { fileIds, format: 'STL', waitSeconds }, 'job { id status }');
  const countOf = async (key: Client, statuses: string) =>
    (await key.data(`{ jobs(statuses: [${statuses}]) { totalCount } }`)).jobs.totalCount;

  it('count each file of a batch against limits.queuedJobs, from the start', async () => {
    const key = await world.gateway.withNewKey(['CONVERT']);
    const aliases = repeat(
      30,
      (n) => `b${n}: convertMeshes(input: $input) { job { id } userErrors { code } }`,
    );
    const input = { fileIds: unknown(1000), format: 'STL', waitSeconds: 0 };
    const [first, ...rest] = Object.values<any>(
      await key.data(`mutation ($input: ConvertMeshesInput!) { ${aliases} }`, { input }),
    );

    expect(first.userErrors).toEqual([]);
    expect(rest).toEqual(Array(29).fill({ job: null, userErrors: [{ code: 'TOO_MANY_JOBS' }] }));
    await key.mutate('cancelJob', first.job);
    await eventually(async () => (await countOf(key, 'QUEUED RUNNING')) === 0);
    const { job } = await batch(key, unknown(1000));
    await eventually(async () => (await countOf(key, 'QUEUED')) > 0);
    expect(
      (await key.mutate('retryJob', { ...first.job, waitSeconds: 0 })).userErrors,
    ).toMatchObject([{ code: 'TOO_MANY_JOBS' }]);
    await key.mutate('cancelJob', { id: job.id });
  });

  it.each([
    ['one batch', 1, 40],
    ['more batches than may run at once', 70, 2],
  ])(
    "take turns, so that a batch does not wait for another key's %s",
    async (_what, count, size) => {
      const { gateway, sandbox } = world;
      const [busy, other] = [
        await gateway.withNewKey(['READ', 'CONVERT']),
        await gateway.withNewKey(['CONVERT']),
      ];
      const [atVendor, upload] = [
        await idOf(gateway, 'files', 'alder-mill.glb'),
        await other.upload('b.obj', TRIANGLE_OBJ),
      ];
      // None of the busy key's conversions can end, so the other's run only if they are given a turn.
      sandbox.cintoo.switches.hold({ times: Infinity });
      const aliases = repeat(count, (n) => `b${n}: convertMeshes(input: $input) { job { id } }`);
      const input = { fileIds: Array(size).fill(atVendor), format: 'STL', waitSeconds: 0 };
      const started = await busy.data(`mutation ($input: ConvertMeshesInput!) { ${aliases} }`, {
        input,
      });
      const conversions = async (status: string) => {
        const { jobs } = await busy.data(
          `{ jobs(statuses: [${status}], first: 250) { nodes { id operation } } }`,
        );
        return jobs.nodes.filter(({ operation }: any) => operation === 'convertMesh');
      };
      await eventually(async () => (await conversions('RUNNING')).length === 4);
      await eventually(async () => (await conversions('QUEUED')).length >= 12);

      const { job } = await batch(other, [upload, upload]);
      await eventually(async () => (await countOf(other, 'QUEUED')) === 2);
      for (const { id } of await conversions('RUNNING')) await busy.mutate('cancelJob', { id });

      expect(
        (await other.data(`{ job(id: "${job.id}", waitSeconds: 60) { status } }`)).job.status,
      ).toBe('SUCCEEDED');
      for (const each of Object.values<any>(started)) await busy.mutate('cancelJob', each.job);
    },
  );
});

describe("a key's requests", () => {
  it('begin one in each turn of the event loop, even if each ends at once', async () => {
    const shares = new Shares(parseConfig({}, 'test').limits);
    const begun: string[] = [];
    const begin = async (key: string) => {
      const request = new AbortController();
      await shares.enter(key, request.signal).turn();
      begun.push(key);
      request.abort();
    };
    await begin('busy');
    const rest = [begin('busy'), begin('busy'), nextTurn().then(() => begin('other'))];
    await Promise.all(rest);
    expect(begun).toEqual(['busy', 'busy', 'other', 'busy']);
  });
});
