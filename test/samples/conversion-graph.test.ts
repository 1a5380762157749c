import { formatList, isScanFormat, type MeshFormat } from '../../mesh/files.js';
import { convertMesh, fetchModel, useGateway } from '../geometry/conversion/requests.js';
import { codesOf, expectNear, measure } from '../mesh/scene-checker.js';
import { convertedTo, expectRecorded, loadSample, type Sample, samples } from './mesh-samples.js';

const running = useGateway();

async function convertSample(sample: Sample, format: MeshFormat, options?: object) {
  const { gateway } = running;
  const { name, bytes, companions = [] } = loadSample(sample);
  const companionFileIds = [];
  for (const file of companions) companionFileIds.push(await gateway.upload(file.name, file.bytes));
  const job = await convertMesh(gateway, await gateway.upload(name, bytes), format, {
    companionFileIds,
    options,
  });
  return { job, found: measure((await fetchModel(job)).scene) };
}

const solids = samples.filter(({ triangles }) => triangles);
const writable = formatList
  .filter(({ format, read, write }) => read && write && !isScanFormat(format))
  .map(({ format }) => format);

it.each(samples)(
  '$file goes through createUpload, PUT, convertMesh and downloadUrl to GLB',
  async (sample) => {
    const { job, found } = await convertSample(sample, 'GLB');

    expectRecorded(found, sample);
    expect(job.mesh.triangleCount).toBe(found.triangles);
    const given = sample.companions.map((path) => path.split('/').at(-1));
    expect(job.mesh.missingCompanions.filter((name: string) => given.includes(name))).toEqual([]);
  },
);

const oneOfEach = [...new Map(solids.map((sample) => [sample.format, sample])).values()];

describe.each(oneOfEach)('$file', (sample) => {
  it.each(writable)('comes out as a correct %s', async (format) => {
    expectRecorded((await convertSample(sample, format)).found, convertedTo(format, sample));
  });
});

describe.each(solids)('$file', (sample) => {
  it.each(['DRACO', 'MESHOPT'])(
    'keeps its shape through %s, with the other options',
    async (compression) => {
      const options = {
        compression,
        scale: 2,
        center: true,
        weld: true,
        normals: 'SMOOTH',
        tangents: true,
        webp: true,
        maxTextureSize: 64,
        flatten: compression === 'DRACO',
      };
      const { found } = await convertSample(sample, 'GLB', options);

      const plain = sample.size ?? (await convertSample(sample, 'GLB')).found.size;
      const size = plain.map((length) => length * 2);
      expectNear(found.size, size, Math.max(...size) * 0.01);
    },
  );

  it('is simplified to half, or says why not', async () => {
    const { job, found } = await convertSample(sample, 'GLB', { simplify: 0.5 });
    const most = codesOf(job).includes('SIMPLIFY_LIMITED') ? 1 : 0.55;

    expect(found.triangles).toBeLessThanOrEqual(
      Math.ceil(job.mesh.simplification.sourceTriangleCount * most),
    );
    expect(found.triangles).toBeGreaterThan(0);
  });
});
