import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { jest } from '@jest/globals';
import { MeshProcess } from '../../platform/mesh-pool/mesh-process.js';
import { ProcessSlots } from '../../platform/mesh-pool/process-slots.js';
import { fileOf, run } from '../catalog/models.js';
import { bimOf, officeOf } from '../catalog/office.js';
import { box, element, ifc } from '../mesh/ifc-fixtures.js';
import { eventually, startGateway, type TestGateway } from '../support/gateway.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';

/** web-ifc never finishes cutting this wall. */
const ENDLESS = ifc(
  [
    element(100, '#102'),
    box(102, [4, 1, 3]).replace('#7,3.)', `#7,1${'0'.repeat(38)}.)`),
    element(105, '#107', { type: 'IFCOPENINGELEMENT' }),
    box(107, [1, 2, 2]),
    "#110=IFCRELVOIDSELEMENT('c',$,$,$,#100,#105);",
  ].join('\n'),
);

describe('a file that takes very long to read', () => {
  let gateway: TestGateway;
  afterEach(async () => {
    jest.restoreAllMocks();
    await gateway.close();
  });
  const statusOf = async (id: string) =>
    (await fileOf(gateway, id, 'bim(waitSeconds: 0) { status }')).bim.status;

  it('holds up neither another file nor, with a second like it, a job', async () => {
    gateway = await startGateway({ config: { mesh: { processes: 2 } } });
    const tasks = jest.spyOn(MeshProcess.prototype, 'run').mock.calls;
    const slow = [await gateway.upload('a.ifc', ENDLESS), await gateway.upload('b.ifc', ENDLESS)];
    await statusOf(slow[0]);
    const office = await gateway.upload('office.ifc', officeOf());
    expect(await bimOf(gateway, office, 'status')).toEqual({ status: 'READY' });

    await statusOf(slow[1]);
    await eventually(() => tasks.length === 3);
    const fileId = await gateway.upload('sail.obj', TRIANGLE_OBJ);
    expect((await run(gateway, 'convertMesh', { fileId, format: 'STL' })).status).toBe('SUCCEEDED');

    await eventually(() => tasks.length === 5);
    expect(tasks.map(([{ task }]) => task).slice(2)).toEqual(['survey', 'convert', 'survey']);
    expect(await Promise.all(slow.map(statusOf))).toEqual(['PENDING', 'PENDING']);
  });

  it('is FAILED at the time cap', async () => {
    gateway = await startGateway({ config: { mesh: { time: '1s' } } });

    expect(await bimOf(gateway, await gateway.upload('a.ifc', ENDLESS), 'status problem')).toEqual({
      status: 'FAILED',
      problem: expect.stringContaining('mesh.time'),
    });
  });
});

describe('the turns at the mesh processes', () => {
  it('go to every waiting job before any background work, and to callers in turn', async () => {
    const slots = new ProcessSlots(1);
    const { signal } = new AbortController();
    const gate = new AbortController();
    const order: string[] = [];
    const note = (name: string) => async () => void order.push(name);

    const all = [
      slots.run('a', signal, async () => void (await once(gate.signal, 'abort'))),
      slots.runBehind('a', signal, note('view a1')),
      slots.runBehind('a', signal, note('view a2')),
      slots.runBehind('b', signal, note('view b')),
    ];
    await nextTurn();
    all.push(slots.run('a', signal, note('job a')), slots.run('b', signal, note('job b')));
    gate.abort();
    await Promise.all(all);

    expect(order).toEqual(['job b', 'job a', 'view a1', 'view b', 'view a2']);
  });
});
