import { eventually } from '../support/gateway.js';
import { useWorld } from '../support/world.js';

describe('the folders of a path', () => {
  const world = useWorld({ only: ['survey', 'ar', 'brand'], buildings: [] });
  const jobFields = 'id status error { code } file { asset { path } }';
  let made = 0;

  /** A new project, with the names of the folders that the vendor has in it. */
  async function newProject(source: string) {
    const { gateway, sandbox } = world;
    const name = `Annex ${++made}`;
    const selection = 'project { id externalId }';
    const { project } = await gateway.mutate('createProject', { source, name }, selection);
    const folders: Record<string, () => unknown[]> = {
      survey: () =>
        sandbox.cintoo.state.projects
          .find((each) => each.name === name)!
          .workzones.slice(1)
          .map((zone) => zone.name),
      ar: () =>
        [...sandbox.rex.state.references.values()]
          .filter((each) => each.project.name === name && each.type === 'group')
          // A name that another project has is tagged.
          .map((each) => each.name!.replace(/ \[.{8}\]$/, '')),
      brand() {
        const { options } = sandbox.dash.state;
        return options
          .subtree(options.get(project.externalId)!)
          .slice(1)
          .map(({ value }) => value);
      },
    };
    async function start(path: string[]): Promise<string> {
      const fileId = await gateway.upload(`spec-${++made}.pdf`, '%PDF-1.4');
      const input = { fileId, projectId: project.id, path, waitSeconds: 0 };
      return (await gateway.mutate('copyFile', input, 'job { id }')).job.id;
    }
    return {
      start,
      copy: async (path: string[]) => ended(await start(path)),
      folders: () => folders[source]().sort(),
    };
  }
  const ended = async (id: string) =>
    (await world.gateway.data(`{ job(id: "${id}", waitSeconds: 60) { ${jobFields} } }`)).job;

  describe.each(['survey', 'ar', 'brand'])('at %s', (source) => {
    it('are made once by copies that run together', async () => {
      const { copy, folders } = await newProject(source);
      world.sandbox.cintoo.switches.delay(100, { method: 'POST', path: '*/workzones' });
      const paths = [['Scans'], ['Scans', 'East'], ['Scans', 'East'], ['Scans', 'West', 'Roof']];

      const jobs = await Promise.all(paths.map(copy));

      expect(jobs.map(({ file }) => file.asset.path)).toEqual(paths);
      expect(folders()).toEqual(['East', 'Roof', 'Scans', 'West']);
    });

    it('are the same in any case and composition', async () => {
      const { copy, folders } = await newProject(source);
      const jobs = await Promise.all(['Café', 'CAFÉ', 'cafe\u0301'].map((name) => copy([name])));

      expect(folders()).toHaveLength(1);
      expect(jobs.map(({ file }) => file.asset.path)).toEqual(jobs.map(folders));
    });
  });

  it('are found at Cintoo past a cached list, and by their exact name first', async () => {
    const { copy, folders } = await newProject('survey');
    const { state } = world.sandbox.cintoo;
    const project = state.projects.at(-1)!;
    await world.gateway.data(
      `{ cintoo { project(id: "${project.id}") { workzones { totalCount } } } }`,
    );
    for (const name of ['SCANS', 'Scans']) state.addWorkzone(project, { name });

    expect((await copy(['Scans'])).file.asset.path).toEqual(['Scans']);
    expect(folders()).toEqual(['SCANS', 'Scans']);
  });

  describe.each([
    ['survey', 'cintoo', '*/workzones', 0],
    // REX's first write makes the root.
    ['ar', 'rex', '*/rexReferences', 1],
  ] as const)('at %s', (source, vendor, path, skip) => {
    it('are used when only the answer to their making is lost', async () => {
      const { copy, folders } = await newProject(source);
      world.sandbox[vendor].switches.fail({
        method: 'POST',
        path,
        when: 'after',
        status: 'reset',
        times: 2,
      });

      // No other project has these names, so REX accepts the writes whose answers are lost.
      expect((await copy(['Lost', 'Found'])).file.asset.path).toEqual(['Lost', 'Found']);
      expect(folders()).toEqual(['Found', 'Lost']);
    });

    it('are not made again while a cancelled copy is still making them', async () => {
      const { start, folders } = await newProject(source);
      const held = world.sandbox[vendor].switches.hold({ method: 'POST', path, skip });
      const first = await start(['Scans']);
      await held.reached;
      await world.gateway.mutate('cancelJob', { id: first });
      const second = await start(['Scans']);
      await world.gateway.data(`{ job(id: "${second}", waitSeconds: 1) { id } }`);
      held.release();

      expect((await ended(second)).status).toBe('SUCCEEDED');
      expect(folders()).toEqual(['Scans']);
    });
  });

  it('are waited for when a proxy gave up on a write that Cintoo goes on with', async () => {
    const { start, copy, folders } = await newProject('survey');
    const { state, switches, requests } = world.sandbox.cintoo;
    switches.fail({ method: 'POST', path: '*/workzones', status: 504 });
    const failed = await copy(['Scans']);
    expect(failed.error.code).toBe('SOURCE_UNAVAILABLE');

    requests.clear();
    const second = await start(['Scans']);
    await eventually(() => requests.count({ path: '*/workzones' }) >= 3);
    state.addWorkzone(state.projects.at(-1)!, { name: 'Scans' });

    expect((await ended(second)).status).toBe('SUCCEEDED');
    expect(folders()).toEqual(['Scans']);
  });

  it('are not made at Cintoo beside an unreadable work zone of that name', async () => {
    const { copy, folders } = await newProject('survey');
    await copy(['Scans']);
    const change = (zones: any) =>
      zones.map((zone: any) => (zone.name === 'Scans' ? { ...zone, roleIds: 7 } : zone));
    world.sandbox.cintoo.switches.changeShape({
      method: 'GET',
      path: '*/workzones',
      times: Infinity,
      change,
    });

    expect((await copy(['Scans'])).error?.code).toBe('SOURCE_BAD_RESPONSE');
    expect((await copy(['Plans'])).status).toBe('SUCCEEDED');
    expect(folders()).toEqual(['Plans', 'Scans']);
  });
});
