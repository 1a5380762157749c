import type { Project } from '../../sandbox/rex/records.js';
import { eventually } from '../support/gateway.js';
import {
  expectIndexCurrent,
  furnishedProject,
  gateway,
  indexed,
  modelBytes,
  newProject,
  rex,
  startAfresh,
  synced,
  uploadModel,
  writes,
} from './world.js';

const JOB = 'id status error { code message } warnings { code } file { id name asset { id path } }';

const run = async (name: string, input: object, selection = JOB) =>
  (await gateway.mutate(name, input, `job { ${selection} }`)).job;

const ended = async (id: string) =>
  (await gateway.data(`{ job(id: "${id}", waitSeconds: 30) { ${JOB} } }`)).job;

/** Each file with the types of the references above it, from its own up to the root. */
function layoutOf({ files, references }: Project) {
  const line = (reference?: Project['references'][0]): unknown[] =>
    reference ? [reference.type, ...line(reference.parent)] : [];
  return {
    references: references.length,
    files: files.map(({ name, type, content, reference }) => [
      name,
      type,
      !!content,
      line(reference),
    ]),
  };
}

const nothing = { references: 0, files: [] };
const viewable = { references: 3, files: [['chair.rex', 'rex', true, ['file', 'group', 'root']]] };

let fileId: string;
const uploadChair = async () => {
  fileId = await uploadModel();
};

describe('rexUploadModel', () => {
  beforeAll(uploadChair);
  const named = (name: string) => [...rex.state.projects.values()].filter((it) => it.name === name);

  it('does all five steps, and the model is in its place when the job ends', async () => {
    await gateway.sync('ar');
    await startAfresh();
    const job = await run(
      'rexUploadModel',
      {
        fileId,
        projectName: 'Showroom',
        name: 'Chair',
        relativeTransformation: { position: { x: 1, y: 2, z: 3 } },
        fileTransformation: { scale: 2 },
      },
      'file { id name } scene { state placements { matrix } }',
    );
    expect(writes().map((call) => call.replace(/\d+/, 'N'))).toEqual([
      'POST /projects',
      'POST /rexReferences',
      'POST /rexReferences',
      'POST /projectFiles',
      'POST /projectFiles/N/file',
    ]);
    expect(layoutOf(named('Showroom')[0]).files).toEqual([
      ['Chair.rex', 'rex', true, ['file', 'root']],
    ]);
    expect(job.scene).toEqual({
      state: 'READY',
      placements: [{ matrix: [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 1, 2, 3, 1] }],
    });
    expect(await gateway.download(job.file.id)).toEqual(await modelBytes());
    await expectIndexCurrent();
  });

  it('deletes the project that it made if a later step fails, but not one that it found', async () => {
    const found = newProject();
    rex.switches.fail({ path: '*/file', status: 413, times: 2 });
    for (const projectName of ['Too large', found.name]) {
      expect((await run('rexUploadModel', { fileId, projectName })).status).toBe('FAILED');
    }
    expect([named('Too large'), named(found.name).map(layoutOf)]).toEqual([[], [nothing]]);
  });

  it('goes on with the project that it made when that answer is lost', async () => {
    rex.switches.fail({ method: 'POST', path: '*/projects', when: 'after', status: 'reset' });
    await run('rexUploadModel', { fileId, projectName: 'Unanswered', path: ['Hall'] });
    expect(named('Unanswered').map(layoutOf)).toEqual([viewable]);
  });

  it('gives jobs that race one project, one root and one group', async () => {
    const input = { fileId, projectName: 'Race', path: ['Hall'] };
    const jobs = await Promise.all(
      ['a', 'b', 'b'].map((name) => run('rexUploadModel', { ...input, name })),
    );
    expect(jobs.map(({ error }) => error?.code).sort()).toEqual([
      'NAME_TAKEN',
      undefined,
      undefined,
    ]);
    expect(named('Race').map(layoutOf)).toMatchObject([{ references: 4, files: [{}, {}] }]);
  });
});

describe('copyFile to REX', () => {
  beforeAll(uploadChair);

  async function target(project = newProject()) {
    return { project, input: { fileId, projectId: (await synced(project)).id, path: ['Hall'] } };
  }

  it('converts a model unasked, and puts it below the references that are there', async () => {
    const { project, input } = await target(furnishedProject().project);
    const obj = await gateway.upload('ramp.obj', 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n');
    const job = await run('copyFile', { ...input, fileId: obj, path: ['Floor 1', 'Lobby'] });
    expect(job.file).toMatchObject({ name: 'ramp.rex', asset: { path: ['Floor 1', 'Lobby'] } });
    expect(layoutOf(project).files[1]).toEqual([
      'ramp.rex',
      'rex',
      true,
      ['file', 'group', 'group', null],
    ]);
    expect(String((await gateway.download(job.file.id)).subarray(0, 4))).toBe('REX1');
    await expectIndexCurrent();

    await gateway.mutate('deleteAsset', { id: job.file.asset.id });
    expect(project.references.map(({ name }) => name)).toEqual(['Site', 'Floor 1', null, 'Lobby']);
  });

  it('keeps names unique, and paths as they were given, when a path repeats a name', async () => {
    const { project, input } = await target(furnishedProject().project);
    const path = ['Site', 'Floor 1', 'Floor 1'];
    for (const name of ['a.rex', 'b.rex']) {
      expect((await run('copyFile', { ...input, path, name })).file.asset.path).toEqual(path);
    }

    const names = project.references.map(({ name }) => name);
    expect([names.length, new Set(names).size]).toEqual([8, 8]);
    await expectIndexCurrent();
  });

  it("tags a name only once REX refuses it for being in another of the owner's projects", async () => {
    const targets = [await target(), await target()];
    for (const { input } of targets) {
      expect((await run('copyFile', input)).file.asset.path).toEqual(['Hall']);
    }
    expect(targets.map(({ project }) => project.references[1].name)).toEqual([
      'Hall',
      expect.stringMatching(/^Hall \[.{8}\]$/),
    ]);
  });

  it('makes no reference for a document at the top', async () => {
    const { project, input } = await target();
    await run('copyFile', { ...input, fileId: await gateway.upload('a.txt', 'Text'), path: [] });
    expect(layoutOf(project)).toEqual({ references: 0, files: [['a.txt', null, true, []]] });
  });

  it('refuses a name that is taken before any write', async () => {
    const { project, input } = await target();
    rex.state.addFile(project.id, { name: 'chair.rex', content: undefined });
    const upload = await uploadModel();
    await startAfresh();
    expect((await run('copyFile', { ...input, fileId: upload })).error.code).toBe('NAME_TAKEN');
    expect(writes()).toEqual([]);
  });

  const steps = [
    ["the file's reference", { path: '*/rexReferences', skip: 2 }],
    ['the file', { path: '*/projectFiles' }],
    ['the content', { path: '*/file' }],
  ] as const;

  it.each(steps)(
    'leaves nothing if the answer for %s is lost, and a retry works',
    async (_, step) => {
      const { project, input } = await target();
      rex.switches.fail({ ...step, method: 'POST', when: 'after', status: 502 });
      const job = await run('copyFile', input);
      expect([job.error.code, layoutOf(project)]).toEqual(['SOURCE_UNAVAILABLE', nothing]);
      expect((await run('retryJob', { id: job.id })).status).toBe('SUCCEEDED');
      expect(layoutOf(project)).toEqual(viewable);
    },
  );

  it('says so if it cannot clean up, and a retry completes the same file', async () => {
    const { project, input } = await target();
    rex.switches.fail({ method: 'POST', path: '*/projectFiles', when: 'after' });
    rex.switches.fail({ method: 'DELETE' });
    const job = await run('copyFile', input);
    expect(job).toMatchObject({ status: 'FAILED', warnings: [{ code: 'CLEANUP_FAILED' }] });
    const [{ id }] = project.files;
    await run('retryJob', { id: job.id });
    expect([layoutOf(project), project.files[0].id]).toEqual([viewable, id]);
  });

  it('cleans up when it is cancelled, in the index too', async () => {
    const { project, input } = await target();
    const hold = rex.switches.hold({ method: 'POST', path: '*/file' });
    const { id } = await run('copyFile', { ...input, waitSeconds: 0 });
    await hold.reached;
    const counts = 'assets { totalCount } scenes { totalCount }';
    expect((await synced(project, counts)).assets.totalCount).toBe(1);
    await run('cancelJob', { id });
    await eventually(async () => (await indexed(project, counts)).scenes.totalCount === 0);
    expect((await indexed(project, counts)).assets.totalCount).toBe(0);
    expect(layoutOf(project)).toEqual(nothing);
  });

  it('resumes after a restart without sending anything twice', async () => {
    const { project, input } = await target();
    const hold = rex.switches.hold({ method: 'POST', path: '*/file', when: 'after' });
    const { id } = await run('copyFile', { ...input, waitSeconds: 0 });
    await hold.reached;
    rex.requests.clear();
    await gateway.restart();
    expect((await ended(id)).status).toBe('SUCCEEDED');
    expect([layoutOf(project), writes()]).toEqual([viewable, []]);
  });
});
