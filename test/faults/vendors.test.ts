import type { Switches } from '../../sandbox/kit/switches.js';
import { walk } from '../support/world.js';
import { storingVendors, useInstallation, vendors } from './installation.js';

const syncEvery = '2s';
const gateway = useInstallation({ source: { syncEvery } });

/** Only a vendor that is to be slow gets a short timeout, so that a busy machine fails no other. */
async function restartWithImpatienceFor(slow?: string) {
  await gateway.server.stop();
  gateway.configure((source) => ({ syncEvery, timeout: source === slow ? '2s' : '30s' }));
  await gateway.start();
  await gateway.allFresh();
}

const always = { times: Infinity };
const faults: { fault: string; code: string; cause(switches: Switches): unknown }[] = [
  { fault: 'is down', code: 'SOURCE_UNAVAILABLE', cause: (it) => it.outage({ status: 'reset' }) },
  { fault: 'throttles', code: 'SOURCE_UNAVAILABLE', cause: (it) => it.throttle(always) },
  { fault: 'cuts bodies short', code: 'SOURCE_UNAVAILABLE', cause: (it) => it.cutBody(always) },
  { fault: 'sends HTML', code: 'SOURCE_BAD_RESPONSE', cause: (it) => it.answerHtml(always) },
  { fault: 'changes shape', code: 'SOURCE_BAD_RESPONSE', cause: (it) => it.changeShape(always) },
  { fault: 'is slow', code: 'SOURCE_UNAVAILABLE', cause: (it) => it.hold(always) },
];

/** Any write empties a source's cache of replies, even one like these, which the vendor refuses. */
const idleWrites = {
  cintoo: 'createProject(input: { source: "survey", name: "None" })',
  rex: 'createProject(input: { source: "ar", name: "None" })',
  dash: 'dashDeletePortal(input: { portalId: "none" })',
  shapespark: 'shapesparkChangeUserToken(input: { username: "none" })',
};

describe.each(vendors)('when $vendor', ({ vendor, source }) => {
  const readLive = async () => {
    const query = `query ($id: ID!) { project(id: $id) { name live: ${vendor} {
      ${vendor === 'shapespark' ? 'scenes { __typename }' : '__typename'} } } }`;
    return gateway.query(query, { id: await gateway.projectAt(source) });
  };
  afterAll(() => restartWithImpatienceFor());

  it.each(faults)(
    '$fault, only its live fields fail, and it recovers unasked',
    async ({ fault, code, cause }) => {
      if (fault === 'is slow') await restartWithImpatienceFor(source);
      const { switches } = gateway.sandbox[vendor];
      const before = await gateway.contents();
      switches.fail({ method: vendor === 'dash' ? 'DELETE' : 'POST', status: 404 });
      await gateway.data(`mutation { ${idleWrites[vendor]} { userErrors { code } } }`);
      switches.reset();
      cause(switches);

      const others = vendors.filter((other) => other.source !== source);
      const [live, , ...syncs] = await Promise.all([
        readLive(),
        // Twice, since a large loss is believed only when a second pass agrees.
        gateway.sync(source).then(() => gateway.sync(source)),
        ...others.map((other) => gateway.sync(other.source)),
      ]);

      expect(live.data.project.name).toMatch(/harbour/i);
      expect(live.errors).toMatchObject([{ extensions: { code, source } }]);
      expect(await gateway.statusOf(source)).toMatchObject({
        health: 'STALE',
        problem: expect.stringContaining(`source "${source}"`),
      });
      expect(syncs.map(({ status }) => status)).toEqual(Array(3).fill('SUCCEEDED'));
      expect(await gateway.contents()).toEqual(before);
      expect((await fetch(`${gateway.url}/readyz`)).status).toBe(200);

      switches.reset();
      await gateway.allFresh();
      expect((await readLive()).errors).toBeUndefined();
      expect(await gateway.contents()).toEqual(before);
    },
  );
});

describe.each(storingVendors)("when a file of $vendor's", ({ vendor, source }) => {
  const target = source === 'brand' ? 'survey' : 'brand';
  const bytesFrom = () => {
    const standIn = gateway.sandbox[vendor];
    // REX serves a file's bytes itself.
    return vendor === 'rex'
      ? { switches: standIn.switches, path: '*/file' }
      : { switches: standIn.storage.switches, path: '*' };
  };

  it.each([
    { fault: 'is cut short', name: 'cut', cause: 'cutBody' as const },
    { fault: 'comes as a maintenance page', name: 'page', cause: 'answerHtml' as const },
  ])(
    '$fault, no download or copy passes for whole, and a retry mends it',
    async ({ name, cause }) => {
      await gateway.allFresh();
      const filter = {
        sources: [source],
        search: vendor === 'cintoo' ? 'harbour ifc' : 'brochure',
      };
      const [{ id }] = await walk(gateway, 'files', { filter });
      const whole = String(await gateway.download(id));
      const { switches, path } = bytesFrom();
      switches[cause]({ method: 'GET', path, ...always });

      await expect(gateway.download(id)).rejects.toThrow();
      const job = await gateway.startCopy(id, target, `${name}${vendor}`);
      expect(await gateway.endOf(job)).toMatchObject({
        status: 'FAILED',
        error: { code: expect.stringMatching(/^SOURCE_/) },
      });
      expect(await gateway.copiesOf(`${name}${vendor}`, target)).toEqual([]);

      switches.reset();
      await gateway.mutate('retryJob', { id: job, waitSeconds: 0 });
      expect((await gateway.endOf(job)).status).toBe('SUCCEEDED');
      expect(await gateway.copiesOf(`${name}${vendor}`, target)).toEqual([whole]);
    },
  );
});
