import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { crc32 } from 'node:zlib';
import { jest } from '@jest/globals';
import { encode as encodeBmp } from 'bmp-ts';
import sharp from 'sharp';
import { MeshProcess } from '../../../platform/mesh-pool/mesh-process.js';
import { eventually } from '../../support/client.js';
import { BLUE, pictureAt, plainImage, RED, thumbnailUrlOf } from '../../support/pictures.js';
import { useMeshGateway } from './gateway.js';
import { cube, objOf } from './models.js';

describe('a picture at the size asked', () => {
  const gateway = useMeshGateway();
  const urlOf = async (name: string, bytes: Uint8Array | string, size = '') =>
    thumbnailUrlOf(gateway(), await gateway().upload(name, bytes), size);
  const watchProcesses = () => jest.spyOn(MeshProcess.prototype, 'run');
  afterEach(() => jest.restoreAllMocks());

  let photo: string;
  beforeAll(async () => {
    photo = await gateway().upload('photo.jpg', await plainImage(3000, 1500).jpeg().toBuffer());
  });

  it.each([
    ['', [512, 256]],
    ['width: null, height: null', [512, 256]],
    ['width: 200', [200, 100]],
    ['width: 201', [256, 128]],
    ['height: 400', [800, 400]],
    ['width: 320, height: 64', [128, 64]],
    ['width: 1', [32, 16]],
    ['width: 100000', [2048, 1024]],
  ])('fits a photograph to (%s)', async (size, box) => {
    expect((await pictureAt(await thumbnailUrlOf(gateway(), photo, size))).box).toEqual(box);
  });

  it('refuses a side below 1, and a URL that is turned to another size or to none', async () => {
    const { errors } = await gateway().query(
      `{ file(id: "${photo}") { thumbnailUrl(height: 0) } }`,
    );
    expect(errors).toMatchObject([
      { message: '"height" must be at least 1, but is 0.', extensions: { code: 'BAD_USER_INPUT' } },
    ]);
    const url = await thumbnailUrlOf(gateway(), photo);
    for (const name of ['2048x2048', 'thumbnail'])
      expect((await fetch(new URL(name, url))).status).toBe(403);
  });

  it.each([
    ['image/avif,image/webp,image/*,*/*;q=0.8', 'webp'],
    ['image/webp;q=0.5', 'webp'],
    ['image/webp;q=0, */*', 'jpeg'],
    ['*/*', 'jpeg'],
  ])('answers "Accept: %s" with %s', async (accept, expected) => {
    const { format, headers } = await pictureAt(await thumbnailUrlOf(gateway(), photo), accept);
    expect([format, headers.get('content-type')]).toEqual([expected, `image/${expected}`]);
    expect(headers.get('vary')!.split(', ')).toContain('Accept');
  });

  it.each(['*/*', 'image/webp'])(
    'turns a photograph, and drops its metadata (%s)',
    async (accept) => {
      const bytes = await plainImage(200, 200)
        .extend({ right: 200, background: 'blue' })
        .withMetadata({ orientation: 6 })
        .withExifMerge({ IFD0: { Artist: 'Surveyor' }, IFD3: { GPSLatitude: '51/1 30/1 0/1' } })
        .withXmp('<x:xmpmeta xmlns:x="adobe:ns:meta/">Surveyor</x:xmpmeta>')
        .jpeg()
        .toBuffer();
      const picture = await pictureAt(await urlOf('phone.JPG', bytes, 'width: 64'), accept);

      expect([picture.box, picture.at(32, 8), picture.at(32, 120)]).toEqual([[64, 128], RED, BLUE]);
      expect([picture.exif, picture.xmp, picture.orientation].filter(Boolean)).toEqual([]);
      expect([bytes.includes('Surveyor'), picture.bytes.includes('Surveyor')]).toEqual([
        true,
        false,
      ]);
    },
  );

  it.each([
    ['*/*', 'png'],
    ['image/webp', 'webp'],
  ])('keeps transparency (%s)', async (accept, format) => {
    const logo = plainImage(100, 100).extend({ right: 100, background: '#0000' });
    const picture = await pictureAt(await urlOf('logo.png', await logo.png().toBuffer()), accept);
    expect([picture.format, picture.at(9, 9), picture.at(190, 9)[3]]).toEqual([format, RED, '0']);
  });

  const red = () => plainImage(80, 40);
  const animated = async (format: 'gif' | 'webp') => {
    const frames = [red(), plainImage(80, 40, 'blue')].map((frame) => frame.png().toBuffer());
    const animation = sharp(await Promise.all(frames), { join: { animated: true } });
    return animation.toFormat(format).toBuffer();
  };
  const svgOf = (content: string) =>
    `<svg xmlns="http://www.w3.org/2000/svg" width="80" height="40"><rect width="80" height="40" fill="red"/>${content}</svg>`;
  const tgaHeader = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 80, 0, 40, 0, 24, 0];
  const filled = (...pixel: number[]) => Buffer.alloc(80 * 40 * pixel.length, Buffer.from(pixel));

  it.each<[string, () => Promise<Uint8Array> | Uint8Array | string]>([
    ['cmyk.jpg', () => red().withIccProfile('cmyk').toColourspace('cmyk').jpeg().toBuffer()],
    ['wide-gamut.jpg', () => red().withIccProfile('p3').jpeg().toBuffer()],
    ['16-bit.png', () => red().toColourspace('rgb16').png().toBuffer()],
    ['16-bit.tif', () => red().toColourspace('rgb16').tiff({ compression: 'lzw' }).toBuffer()],
    ['animated.gif', () => animated('gif')],
    ['animated.webp', () => animated('webp')],
    ['modern.avif', () => red().avif({ effort: 0 }).toBuffer()],
    ['really-a-png.jpg', () => red().png().toBuffer()],
    [
      'old.bmp',
      () => encodeBmp({ data: filled(0, 0, 0, 255), width: 80, height: 40, bitPP: 24 }).data,
    ],
    ['texture.tga', () => Buffer.concat([Buffer.from(tgaHeader), filled(0, 0, 255)])],
    ['plan.svg', () => svgOf('<script>alert(1)</script>')],
  ])('shows %s in 8-bit sRGB, and does not enlarge it', async (name, make) => {
    const { box, space, depth, at } = await pictureAt(await urlOf(name, await make()));
    expect([box, space, depth, at(40, 20)]).toEqual([[80, 40], 'srgb', 'uchar', RED]);
  });

  it('loads no file that an SVG links to', async () => {
    const path = join(gateway().dataDir, 'private.png');
    writeFileSync(path, await plainImage(80, 40, 'blue').png().toBuffer());
    const svg = svgOf(`<image href="${pathToFileURL(path)}" width="80" height="40"/>`);
    expect((await pictureAt(await urlOf('linked.svg', svg))).at(40, 20)).toBe(RED);
  });

  async function oversizedPng() {
    const bytes = await red().png().toBuffer();
    for (const at of [16, 20]) bytes.writeUInt32BE(20_000, at);
    bytes.writeUInt32BE(crc32(bytes.subarray(12, 29)), 29);
    return bytes;
  }
  const halved = (bytes: Buffer) => bytes.subarray(0, bytes.length / 2);

  it.each<[string, () => Promise<Uint8Array> | string, string]>([
    ['cut.jpg', () => plainImage(900, 900).jpeg().toBuffer().then(halved), 'premature end'],
    ['page.png', () => '<html>Not found</html>', 'unsupported image format'],
    ['empty.png', () => '', 'cannot be read'],
    ['vast.png', oversizedPng, '400,000,000 pixels; the limit is 268,435,456'],
  ])('says why %s has no picture, and remembers it', async (name, make, reason) => {
    const [url, tasks] = [await urlOf(name, await make()), watchProcesses()];
    for (const response of [await fetch(url), await fetch(url)]) {
      expect([response.status, await response.text()]).toEqual([
        404,
        expect.stringContaining(reason),
      ]);
    }
    expect(tasks).toHaveBeenCalledTimes(1);
  });

  it('has no URL for an image of a kind that it cannot read', async () => {
    expect(await urlOf('phone.heic', 'ftypheic')).toBeNull();
  });

  it('draws a model once for all small sizes, and anew for a large one', async () => {
    const id = await gateway().upload('cube.obj', objOf(cube));
    const tasks = watchProcesses();
    for (const side of [64, 320, 640]) {
      const url = await thumbnailUrlOf(gateway(), id, `width: ${side}`);
      const { box, at } = await pictureAt(url, 'image/webp');
      expect([box, at(0, 0)[3], at(side / 2, side / 2)[3]]).toEqual([[side, side], '0', '1']);
    }
    const drawings = tasks.mock.calls.filter(([{ task }]) => task === 'render');
    expect(drawings.map(([{ input }]: any) => input.width)).toEqual([512, 1024]);
  });

  it('serves a grid of 100, each made once, while conversions hold every mesh process', async () => {
    const urls: string[] = [];
    for (let width = 1; width <= 100; width++)
      urls.push(await urlOf('tile.png', await plainImage(width, 8).png().toBuffer()));
    const { run } = MeshProcess.prototype;
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    const tasks = watchProcesses().mockImplementation(async function (this: MeshProcess, ...args) {
      if (args[0].task === 'convert') await released;
      return run.apply(this, args);
    });
    const countOf = (name: string) => tasks.mock.calls.filter(([{ task }]) => task === name).length;
    const { processes } = gateway().gateway.platform.settings.mesh;
    for (let i = 0; i < processes; i++) {
      const fileId = await gateway().upload('dot.obj', `v ${i} 0 0\n`);
      await gateway().mutate('convertMesh', { fileId, format: 'PLY', waitSeconds: 0 });
    }
    await eventually(() => countOf('convert') === processes);

    const grid = await Promise.all([...urls, ...urls].map((url) => pictureAt(url))).finally(
      release,
    );
    expect(grid.map(({ width }) => width)).toEqual(grid.map((_, i) => (i % 100) + 1));
    expect(countOf('shrink')).toBe(100);
  });
});
