import { randomBytes } from 'node:crypto';
import { ListMultipartUploadsCommand, ListObjectsV2Command } from '@aws-sdk/client-s3';
import { startGateway, type TestGateway } from '../support/gateway.js';
import { servers } from './before-each-file.js';

describe('a file larger than one part', () => {
  const bytes = randomBytes(20 * 2 ** 20);
  let gateway: TestGateway;
  beforeAll(async () => void (gateway = await startGateway()));
  afterAll(() => gateway.close());

  it('goes to the bucket in parts, and comes back whole or by range', async () => {
    const id = await gateway.upload('scan.e57', bytes);
    const { file } = await gateway.data(`{ file(id: "${id}") { downloadUrl } }`);
    const [start, end] = [8 * 2 ** 20 - 5, 8 * 2 ** 20 + 5];
    const part = await fetch(file.downloadUrl, { headers: { range: `bytes=${start}-${end}` } });
    const Prefix = `${gateway.gateway.platform.settings.storage!.pathname.slice(1)}/`;
    const { Contents } = await servers
      .s3Client()
      .send(new ListObjectsV2Command({ Bucket: 'sitegraph', Prefix }));

    expect((await gateway.download(id)).equals(bytes)).toBe(true);
    expect(Buffer.from(await part.arrayBuffer()).equals(bytes.subarray(start, end + 1))).toBe(true);
    // The tag of an object that came in parts ends in their count.
    expect(Contents!.map(({ ETag }) => ETag)).toEqual([expect.stringMatching(/-3"$/)]);
  });

  it('leaves no parts behind when its source fails', async () => {
    async function* failing() {
      yield bytes;
      throw new Error('The source broke.');
    }
    const before = await gateway.stores.blobCount();

    await expect(gateway.gateway.platform.blobs.write(failing())).rejects.toThrow(
      'The source broke.',
    );

    const { Uploads = [] } = await servers
      .s3Client()
      .send(new ListMultipartUploadsCommand({ Bucket: 'sitegraph' }));
    expect(Uploads).toEqual([]);
    expect(await gateway.stores.blobCount()).toBe(before);
  });
});
