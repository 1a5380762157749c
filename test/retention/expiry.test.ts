import { startGateway, type TestGateway } from '../support/gateway.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { DAY, HOUR, roundOf, useClock } from './housekeeping.js';

describe('File.expiresAt', () => {
  const advance = useClock();
  let gateway: TestGateway;
  afterEach(() => gateway.close());

  const fileOf = async (id: string) =>
    (await gateway.data(`{ file(id: "${id}") { expiresAt companions { expiresAt } } }`)).file;
  const hoursLeft = async (id: string) =>
    Math.round((Date.parse((await fileOf(id)).expiresAt) - Date.now()) / HOUR);
  async function startAfter(stop: number) {
    await gateway.gateway.close(0);
    advance(stop);
    gateway.logs.length = 0;
    await gateway.restart();
    return roundOf(gateway);
  }

  it('is when each kind of held file goes', async () => {
    gateway = await startGateway({ config: { retention: { uploads: '10h', results: '5h' } } });
    const input = { name: 'late.obj', size: TRIANGLE_OBJ.length };
    const { file, uploadUrl } = await gateway.mutate(
      'createUpload',
      input,
      'file { id } uploadUrl',
    );
    const fileId = await gateway.upload('t.obj', TRIANGLE_OBJ);
    const conversion = { fileId, format: 'GLTF', waitSeconds: 60 };
    const { job } = await gateway.mutate('convertMesh', conversion, 'job { file { id } }');
    const { expiresAt, companions } = await fileOf(job.file.id);
    expect([await hoursLeft(file.id), await hoursLeft(job.file.id)]).toEqual([26, 5]);
    expect(companions).toEqual([{ expiresAt }]);

    advance(2 * HOUR);
    await fetch(uploadUrl, { method: 'PUT', body: TRIANGLE_OBJ });
    expect(await hoursLeft(file.id)).toBe(10);

    await startAfter(9 * HOUR);
    expect([await hoursLeft(file.id), await fileOf(job.file.id)]).toEqual([1, null]);
    await startAfter(HOUR);
    expect(await fileOf(file.id)).toBeNull();
  });

  it('moves to the end of a pause, and is null for a file that is kept for good', async () => {
    gateway = await startGateway({ config: { retention: { uploads: '1h' } } });
    const id = await gateway.upload('t.obj', TRIANGLE_OBJ);
    expect(await startAfter(3 * DAY)).toBe('paused');
    expect(await hoursLeft(id)).toBe(24);

    await gateway.restart({ config: { retention: { uploads: 'never' } } });
    expect((await fileOf(id)).expiresAt).toBeNull();
  });
});
