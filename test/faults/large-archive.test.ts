import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { get, request } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { walk } from '../support/world.js';
import { useInstallation } from './installation.js';

const gateway = useInstallation();
const MIB = 2 ** 20;
/** Prints the first entry whose checksum is wrong, and then each entry's name and size. */
const JUDGE = `import sys, zipfile
zip = zipfile.ZipFile(sys.argv[1])
print(zip.testzip(), *(f'{each.filename} {each.file_size}' for each in zip.infolist()))`;

async function uploadOf(name: string, mebibytes: number): Promise<string> {
  const size = mebibytes * MIB;
  const { file, uploadUrl } = await gateway.mutate(
    'createUpload',
    { name, size },
    'file { id } uploadUrl',
  );
  const put = request(uploadUrl, { method: 'PUT', headers: { 'content-length': size } });
  const bytes = Readable.from(Array(mebibytes).fill(randomBytes(MIB)));
  const [[response]] = await Promise.all([once(put, 'response'), pipeline(bytes, put)]);
  expect(response.resume().statusCode).toBe(204);
  return file.id;
}

it("makes a zip past 4 GiB in flat memory, which Python's zipfile accepts", async () => {
  const { state } = gateway.sandbox.dash;
  const externalIds = [state.addAsset({ name: 'walk.mov', data: Buffer.alloc(256 * MIB, 'x') })];
  await gateway.sync('brand');
  const [atVendor] = await walk(
    gateway,
    'assets',
    { filter: { externalIds } },
    'currentFile { id }',
  );
  // One entry is longer than 32 bits can say, and the others begin past that point.
  const fileIds = [
    await uploadOf('scan.laz', 4100),
    atVendor.currentFile.id,
    await gateway.upload('last.txt', 'The end'),
  ];
  const peakBefore = gateway.peakMemory();

  const { job } = await gateway.mutate('createArchive', { fileIds, waitSeconds: 0 }, 'job { id }');
  const { file } = await gateway.endOf(job.id);

  expect(file.size).toBeGreaterThan(4356 * MIB);
  expect(gateway.peakMemory() - peakBefore).toBeLessThan(128);
  const { downloadUrl } = (await gateway.data(`{ file(id: "${file.id}") { downloadUrl } }`)).file;
  const path = join(gateway.cwd, 'large.zip');
  await pipeline((await once(get(downloadUrl), 'response'))[0], createWriteStream(path));
  const { stdout } = await promisify(execFile)('python3', ['-c', JUDGE, path]);
  expect(stdout.trim()).toBe(`None scan.laz ${4100 * MIB} walk.mov ${256 * MIB} last.txt 7`);
}, 600_000);
