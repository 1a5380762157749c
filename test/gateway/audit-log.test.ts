import { sql } from 'kysely';
import { linkAuditEntriesToJobs } from '../../platform/db/migrations/0002-audit.js';
import { eventually } from '../support/gateway.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { useWorld } from '../support/world.js';

describe("the audit log's outcome of a mutation with a job", () => {
  const world = useWorld({ only: ['survey'], buildings: [] });
  let made = 0;
  beforeEach(() => world.gateway.gateway.platform.db.write.deleteFrom('audit_entries').execute());

  const run = async (name: string, input: object) =>
    (await world.gateway.mutate(name, input, 'job { id status }')).job;
  const ended = (id: string) => world.gateway.data(`{ job(id: "${id}", waitSeconds: 60) { id } }`);

  /** The entries for a job, oldest first. Each is also found under its outcome, and under no other. */
  async function entriesOf(id: string) {
    const query = `query ($outcome: AuditOutcome) {
      auditLog(first: 100, outcome: $outcome) { totalCount nodes { operation outcome code resultIds } } }`;
    const all = (await world.gateway.data(query)).auditLog.nodes;
    for (const outcome of ['PENDING', 'SUCCEEDED', 'FAILED']) {
      const nodes = all.filter((entry: any) => entry.outcome === outcome);
      expect((await world.gateway.data(query, { outcome })).auditLog).toEqual({
        nodes,
        totalCount: nodes.length,
      });
    }
    return all
      .filter(({ resultIds }: any) => resultIds.includes(id))
      .reverse()
      .map(({ operation, outcome, code }: any) =>
        [operation, outcome, code ?? []].flat().join(' '),
      );
  }

  /** A copy that has been answered and is running. Once it is let go, it fails. */
  async function doomedCopy() {
    const { gateway, sandbox } = world;
    const name = `Annex ${++made}`;
    const { project } = await gateway.mutate(
      'createProject',
      { source: 'survey', name },
      'project { id }',
    );
    const { switches } = sandbox.cintoo.storage;
    const held = switches.hold({ method: 'PUT' });
    switches.fail({ method: 'PUT' });
    const fileId = await gateway.upload('spec.pdf', '%PDF-1.4');
    const input = { fileId, projectId: project.id, idempotencyKey: name, waitSeconds: 0 };
    const { id } = await run('copyFile', input);
    await held.reached;
    const fail = async () => {
      held.release();
      await ended(id);
    };
    return { id, input, fail };
  }
  const failedCopy = 'copyFile FAILED SOURCE_UNAVAILABLE';

  it('is pending while the job runs, and then its failure, for a repeat too', async () => {
    const { id, input, fail } = await doomedCopy();
    await run('copyFile', input);
    expect(await entriesOf(id)).toEqual(['copyFile PENDING', 'copyFile PENDING']);

    await fail();
    await run('copyFile', input);
    expect(await entriesOf(id)).toEqual([failedCopy, failedCopy, failedCopy]);
  });

  it('is cancelled with the job, by a mutation that itself succeeds', async () => {
    const { id } = await doomedCopy();
    await run('cancelJob', { id });
    expect(await entriesOf(id)).toEqual(['copyFile CANCELED', 'cancelJob SUCCEEDED']);
  });

  it('stays failed when a retry succeeds, though nobody read the log between', async () => {
    const { id, fail } = await doomedCopy();
    await fail();
    await run('retryJob', { id, waitSeconds: 0 });
    await ended(id);
    expect(await entriesOf(id)).toEqual([failedCopy, 'retryJob SUCCEEDED']);
  });

  it.each([
    [[TRIANGLE_OBJ, TRIANGLE_OBJ], 'SUCCEEDED'],
    [[TRIANGLE_OBJ, 'f 1 2 3'], 'PARTLY_FAILED FILE_NOT_CONVERTED'],
    [['f 1 2 3'], 'FAILED NOTHING_CONVERTED'],
  ])('of batch %# is that of its items', async (models, outcome) => {
    const fileIds = await Promise.all(models.map((model) => world.gateway.upload('a.obj', model)));
    const { id } = await run('convertMeshes', { fileIds, format: 'STL', waitSeconds: 0 });
    await ended(id);
    expect(await entriesOf(id)).toEqual([`convertMeshes ${outcome}`]);
  });

  it('is put right in the entries that the first release stored', async () => {
    const failed = await doomedCopy();
    await failed.fail();
    const retried = await doomedCopy();
    await retried.fail();
    await run('retryJob', { id: retried.id });
    const canceled = await doomedCopy();
    await run('cancelJob', { id: canceled.id });

    const { write, dialect } = world.gateway.gateway.platform.db;
    await write.transaction().execute(async (db) => {
      await sql`update audit_entries set outcome = 'SUCCEEDED', code = null`.execute(db);
      await sql`drop index audit_entries_by_outcome`.execute(db);
      await sql`alter table audit_entries drop column job_id`.execute(db);
      await linkAuditEntriesToJobs(db, dialect);
    });

    expect(await entriesOf(failed.id)).toEqual([failedCopy]);
    expect(await entriesOf(retried.id)).toEqual(['copyFile FAILED', 'retryJob SUCCEEDED']);
    expect(await entriesOf(canceled.id)).toEqual(['copyFile CANCELED', 'cancelJob SUCCEEDED']);
  });

  describe('once retention has deleted the job', () => {
    const brief = useWorld({ only: [], buildings: [], config: { retention: { jobs: '1s' } } });

    it('is still its failure', async () => {
      const { gateway } = brief;
      const input = {
        fileId: await gateway.upload('a.obj', 'f 1 2 3'),
        format: 'STL',
        waitSeconds: 0,
      };
      const { job } = await gateway.mutate('convertMesh', input, 'job { id }');
      await eventually(async () => !(await gateway.data(`{ job(id: "${job.id}") { id } }`)).job);

      const { auditLog } = await gateway.data(
        '{ auditLog(first: 1) { nodes { resultIds outcome } } }',
      );
      expect(auditLog.nodes).toEqual([{ resultIds: [job.id], outcome: 'FAILED' }]);
    });
  });
});
