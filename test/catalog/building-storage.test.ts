import { jest } from '@jest/globals';
import { writeZip } from '../../mesh/io/write-zip.js';
import { contentOf } from '../../sandbox/kit/content.js';
import { eventually, startGateway, type TestGateway } from '../support/gateway.js';
import { createSite, idOf, useWorld } from '../support/world.js';
import { fileOf } from './models.js';
import { altered, bimOf, bimQuery, officeOf } from './office.js';

const tasksOf = ({ gateway }: TestGateway) => jest.spyOn(gateway.platform.meshPool, 'perform');
const content = (text: string) => contentOf('file', 'application/octet-stream', text);
const COUNT = 'status problem elements { totalCount }';
const ready = { status: 'READY', problem: null, elements: { totalCount: 7 } };

async function rowCounts({ gateway }: TestGateway) {
  const tables = ['buildings', 'building_elements', 'building_columns'] as const;
  const rows = tables.map((table) =>
    gateway.platform.db.read.selectFrom(table).selectAll().execute(),
  );
  return (await Promise.all(rows)).map(({ length }) => length);
}

afterEach(() => void jest.restoreAllMocks());

describe('reading an IFC file', () => {
  const world = useWorld({ only: ['survey'], buildings: [] });
  let made = 0;
  /** Puts a file in a project and a site of its own. */
  async function atVendor(text: string) {
    const { gateway, sandbox } = world;
    const name = `Office ${++made}`;
    const project = sandbox.cintoo.state.addProject({ name });
    const stored = sandbox.cintoo.state.addFile(project, {
      name: `${name}.ifc`,
      content: content(text),
    });
    await gateway.sync('survey');
    const partner = await gateway.withNewKey(['READ'], [await createSite(gateway, name, [name])]);
    return { id: await idOf(gateway, 'files', `${name}.ifc`), stored, partner };
  }

  it('happens once for all who ask, and lasts through a restart', async () => {
    const { gateway } = world;
    const { id, partner } = await atVendor(officeOf());
    const tasks = tasksOf(gateway);

    const answers = [partner, gateway, partner].map((client) => bimOf(client, id, COUNT));
    expect(await Promise.all(answers)).toEqual([ready, ready, ready]);
    expect(tasks).toHaveBeenCalledTimes(1);

    await gateway.restart();
    expect(await fileOf(partner, id, `bim(waitSeconds: 0) { ${COUNT} }`)).toEqual({ bim: ready });
  });

  it('goes on after a caller stops waiting', async () => {
    const id = await world.gateway.upload('office.ifc', officeOf());
    const look = async () =>
      (await fileOf(world.gateway, id, `bim(waitSeconds: 0) { ${COUNT} }`)).bim;

    expect(await look()).toEqual({ status: 'PENDING', problem: null, elements: { totalCount: 0 } });
    await eventually(async () => (await look()).status === 'READY');
  });

  it('shows a key for another site nothing, as the later file or as the earlier', async () => {
    const ours = await atVendor(officeOf());
    const theirs = await atVendor(officeOf(altered({ north: { name: 'Vault' } })));
    const changes = `changesSince(fileId: "${theirs.id}") { totalCount }`;
    expect(await bimOf(world.gateway, ours.id, changes)).toEqual({
      changesSince: { totalCount: 1 },
    });

    expect(await ours.partner.data(bimQuery(theirs.id, COUNT))).toEqual({ file: null });
    expect(await bimOf(ours.partner, ours.id, changes)).toEqual({ changesSince: null });
  });

  it('follows new bytes, and leaves no row when the file goes', async () => {
    const { gateway, sandbox } = world;
    const before = await rowCounts(gateway);
    const { id, stored } = await atVendor(officeOf());
    const upload = await gateway.upload('office.ifc', officeOf());
    const nameIn = async (file: string) =>
      (await bimOf(gateway, file, 'element(globalId: "inner") { name }')).element.name;
    expect([await nameIn(id), await nameIn(upload)]).toEqual(['Partition', 'Partition']);

    sandbox.cintoo.state.replaceContent(
      stored.id,
      content(officeOf(altered({ inner: { name: 'Screen' } }))),
    );
    await gateway.sync('survey');
    expect(await nameIn(id)).toBe('Screen');
    expect((await rowCounts(gateway)).slice(0, 2)).toEqual([before[0] + 2, before[1] + 14]);

    await gateway.mutate('deleteFile', { id: upload });
    sandbox.cintoo.state.removeFile(stored.id);
    await gateway.sync('survey');
    await eventually(async () => (await rowCounts(gateway)).join() === before.join());
  });

  it('is FAILED for a damaged file, once, with the cause', async () => {
    const { gateway } = world;
    const id = await gateway.upload('torn.ifc', officeOf().slice(0, -40));
    const tasks = tasksOf(gateway);
    const selection = `${COUNT} featureIds takeoff(groupBy: []) { count } element(featureId: 0) { name }`;

    for (const _ of ['read', 'remembered']) {
      expect(await bimOf(gateway, id, selection)).toEqual({
        status: 'FAILED',
        problem: expect.stringContaining('the file ends before'),
        ...{ elements: { totalCount: 0 }, featureIds: [], takeoff: [], element: null },
      });
    }
    expect(tasks).toHaveBeenCalledTimes(1);
  });

  it('is FAILED for an element with over a megabyte of properties', async () => {
    const Essay = `IFCTEXT('${'a'.repeat(2 ** 20)}')`;
    const text = officeOf(altered({ loose: { properties: { Set: { Essay } } } }));

    expect(
      await bimOf(world.gateway, await world.gateway.upload('a.ifc', text), 'problem'),
    ).toEqual({
      problem: expect.stringMatching(/IfcFurniture "loose" come to .* the limit is 1,048,576/),
    });
  });

  it("does not hold a vendor's outage against the file, and tells of it even a caller who polls", async () => {
    const { id, partner } = await atVendor(officeOf());
    const { switches } = world.sandbox.cintoo.storage;
    switches.fail({ status: 403, times: 100 });

    const { errors } = await eventually(async () => {
      const answer = await partner.query(
        `{ file(id: "${id}") { bim(waitSeconds: 0) { status } } }`,
      );
      expect(answer.data.file.bim?.status ?? 'PENDING').toBe('PENDING');
      return answer.errors && answer;
    });
    expect(errors![0].extensions.source).toBe('survey');
    switches.reset();
    expect(await bimOf(partner, id, COUNT)).toEqual(ready);
  });

  it('forgets an outage once a caller who waited has been told of it', async () => {
    const { id, partner } = await atVendor(officeOf());
    const { switches } = world.sandbox.cintoo.storage;
    const { meshPool, buildings } = world.gateway.gateway.platform;
    const opens = jest.spyOn(buildings as any, 'waitFor');
    const withWorkbench = meshPool.withWorkbench.bind(meshPool);
    jest
      .spyOn(meshPool, 'withWorkbench')
      .mockImplementationOnce(async (...work: [any, any, any]) => {
        await eventually(() => opens.mock.calls.length === 2);
        return withWorkbench(...work);
      });
    switches.fail({ status: 403, times: 100 });

    expect(await fileOf(partner, id, 'bim(waitSeconds: 0) { status }')).toEqual({
      bim: { status: 'PENDING' },
    });
    const { errors } = await partner.query(bimQuery(id, 'status'));
    expect(errors![0].extensions.source).toBe('survey');
    switches.reset();
    expect(await bimOf(partner, id, COUNT)).toEqual(ready);
  });

  it('takes an ifcZIP, and no other kind of file', async () => {
    const { gateway } = world;
    const zip = await gateway.upload(
      'office.ifcZIP',
      await writeZip([{ name: 'office.ifc', bytes: Buffer.from(officeOf()) }]),
    );

    expect(await bimOf(gateway, zip, COUNT)).toEqual(ready);
    expect(await bimOf(gateway, await gateway.upload('a.obj', 'v 0 0 0'), COUNT)).toBeNull();
  });

  it('is charged to the first caller, and each search to whoever makes it', async () => {
    const { gateway } = world;
    const id = await gateway.upload('office.ifc', officeOf().padEnd(500_000));
    const costOf = async (selection: string) =>
      ((await (await gateway.post(bimQuery(id, selection))).json()) as any).extensions.cost.actual;

    const [first, again] = [await costOf('status'), await costOf('status')];
    expect([first - again, again]).toEqual([150, 8]);
    expect(await costOf('featureIds')).toBe(again + 10);
    expect(await costOf('takeoff(groupBy: []) { count }')).toBe(again + 26);
  });
});

describe('the store of buildings', () => {
  let gateway: TestGateway;
  afterEach(() => gateway.close());

  it('drops the building that was used longest ago, and reads it again when asked', async () => {
    gateway = await startGateway();
    const ids = [];
    for (const name of ['a.ifc', 'b.ifc', 'c.ifc'])
      ids.push(await gateway.upload(name, officeOf()));
    const stored = () =>
      gateway.gateway.platform.db.read.selectFrom('buildings').selectAll().execute();
    await bimOf(gateway, ids[0], COUNT);
    const [{ size }] = await stored();
    await gateway.restart({ config: { mesh: { buildingStorage: size * 2 } } });

    for (const id of [ids[1], ids[2], ids[0]])
      expect(await bimOf(gateway, id, COUNT)).toEqual(ready);

    await eventually(async () => (await rowCounts(gateway))[1] === 14);
    expect((await stored()).map(({ file_id }) => file_id).sort()).toEqual([ids[0], ids[2]].sort());
  });

  it('refuses a building past a cap, and tries again once the cap is raised', async () => {
    gateway = await startGateway({ config: { mesh: { buildingStorage: 1000 } } });
    const id = await gateway.upload('a.ifc', officeOf());
    expect((await bimOf(gateway, id, COUNT)).problem).toContain('mesh.buildingStorage');

    await gateway.restart({ config: {} });
    expect(await bimOf(gateway, id, COUNT)).toEqual(ready);
  });

  it('stops an operation whose work passes the limit on cost', async () => {
    gateway = await startGateway({ config: { limits: { cost: 140 } } });
    const id = await gateway.upload('a.ifc', officeOf().padEnd(500_000));
    const query = bimQuery(id, 'featureIds');

    expect((await gateway.query(query)).errors?.[0].extensions.code).toBe('QUERY_TOO_COSTLY');
    expect((await gateway.data(query)).file.bim.featureIds).toHaveLength(5);
  });
});
