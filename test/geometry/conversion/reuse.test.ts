import { jest } from '@jest/globals';
import { listMaterials } from '../../../mesh/scene/walk.js';
import { TEXTURED_OBJ, TRIANGLE_OBJ } from '../../mesh/fixtures.js';
import { convertMesh, derivativeOf, fetchModel, jobOf, useGateway } from './requests.js';

describe('the same conversion', () => {
  const running = useGateway();
  const countRuns = () =>
    jest.spyOn(running.gateway.gateway.platform.meshPool, 'perform').mock.calls;
  afterEach(() => void jest.restoreAllMocks());

  it('runs once when asked at the same moment, and gives each caller a file and a job of its own', async () => {
    const runs = countRuns();
    const keys = await Promise.all([1, 2, 3].map(() => running.gateway.withNewKey(['CONVERT'])));
    const ids = await Promise.all(keys.map((key) => key.upload('once.obj', TEXTURED_OBJ)));

    const jobs = await Promise.all(keys.map((key, i) => convertMesh(key, ids[i], 'GLB')));

    expect(runs).toHaveLength(1);
    expect(new Set(jobs.map(({ file }) => file.id)).size).toBe(3);
    for (const [i, { file, warnings, mesh }] of jobs.entries()) {
      expect([file.checksum, warnings, mesh]).toEqual([
        jobs[0].file.checksum,
        jobs[0].warnings,
        jobs[0].mesh,
      ]);
      expect(file.derivedFrom).toEqual({ id: ids[i] });
    }
    expect(await jobOf(keys[0], jobs[1].id)).toBeNull();
    expect(await derivativeOf(keys[0], ids[1], 'GLB')).toBeNull();
  });

  it('gives its caller the same file again, however the options are put', async () => {
    const { gateway } = running;
    const runs = countRuns();
    const fileId = await gateway.upload('again.obj', TRIANGLE_OBJ);

    const first = await convertMesh(gateway, fileId, 'GLB', { options: { scale: 2, weld: true } });
    const second = await convertMesh(gateway, fileId, 'GLB', {
      options: { weld: true, scale: 2, compression: 'NONE' },
    });
    const other = await convertMesh(gateway, fileId, 'GLB', { options: { weld: true, scale: 3 } });

    expect([runs.length, second.file.id, other.mesh.surfaceArea]).toEqual([2, first.file.id, 4.5]);
  });

  it("is run again for other companions, and never borrows another caller's", async () => {
    const runs = countRuns();
    const colorWith = async (mtl?: string) => {
      const key = await running.gateway.withNewKey(['CONVERT']);
      const companionFileIds = mtl ? [await key.upload('a.mtl', `newmtl paint\nKd ${mtl}`)] : [];
      const job = await convertMesh(key, await key.upload('a.obj', TEXTURED_OBJ), 'GLB', {
        companionFileIds,
      });
      return listMaterials((await fetchModel(job)).scene)[0].baseColor.join(' ');
    };

    expect([await colorWith('1 0 0'), await colorWith('0 0 1'), await colorWith('1 0 0')]).toEqual([
      '1 0 0',
      '0 0 1',
      '1 0 0',
    ]);
    expect(await colorWith()).not.toMatch(/1 0 0|0 0 1/);
    expect(runs).toHaveLength(3);
  });

  it("survives the deletion of another caller's result, and is made again after the last", async () => {
    const runs = countRuns();
    const make = async () => {
      const key = await running.gateway.withNewKey(['CONVERT']);
      const job = await convertMesh(key, await key.upload('gone.obj', TRIANGLE_OBJ), 'GLTF');
      return { job, remove: () => key.mutate('deleteFile', { id: job.file.id }) };
    };
    const [a, b] = [await make(), await make()];

    await a.remove();
    expect([(await fetchModel(b.job)).counts.triangles, runs.length]).toEqual([1, 1]);
    await b.remove();
    expect([(await fetchModel((await make()).job)).counts.triangles, runs.length]).toEqual([1, 2]);
  });

  it('is what `derivative` gives, for exactly those options', async () => {
    const { gateway } = running;
    const fileId = await gateway.upload('linked.obj', TRIANGLE_OBJ);
    expect(await derivativeOf(gateway, fileId, 'GLB', { scale: 2 })).toBeNull();

    const { file } = await convertMesh(gateway, fileId, 'GLB', { options: { scale: 2 } });

    expect(await derivativeOf(gateway, fileId, 'GLB', { scale: 2, zip: false })).toBe(file.id);
    expect(await derivativeOf(gateway, fileId, 'GLB')).toBeNull();
    expect(await derivativeOf(gateway, fileId, 'STL', { scale: 2 })).toBeNull();
    expect(await derivativeOf(gateway, fileId, 'OBJ', { scale: 1 })).toBe(fileId);
    await expect(derivativeOf(gateway, fileId, 'GLB', { scale: 0 })).rejects.toThrow(
      'BAD_USER_INPUT',
    );
  });
});
