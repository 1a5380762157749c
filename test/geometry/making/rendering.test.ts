import { useMeshGateway } from './gateway.js';
import { buildGlb, cube, JOB, objOf, pixelsOf, png, rows, square, squareUvs } from './models.js';

const HEAD_ON = { width: 64, azimuthDegrees: 0, elevationDegrees: 0 };
const flat = (key: string, baseColor: number[], more?: object) => ({
  key,
  pbr: { baseColor, unlit: true, ...more },
});
const brightness = ([r, g, b]: number[]) => r + g + b;

describe('renderThumbnail', () => {
  const gateway = useMeshGateway();

  async function render(fileId: string, options: object) {
    const { job } = await gateway().mutate(
      'renderThumbnail',
      { fileId, ...options },
      `job { ${JOB} }`,
    );
    expect(job).toMatchObject({ status: 'SUCCEEDED', warnings: [] });
    return { name: job.file.name, ...(await pixelsOf(await gateway().download(job.file.id))) };
  }
  const draw = async (design: object, options: object = HEAD_ON) =>
    render((await buildGlb(gateway(), design)).job.file.id, options);
  const drawObj = async (obj: string, options: object) =>
    render(await gateway().upload('shape.obj', obj), options);
  const texture = async (width: number, pixels: string) => ({
    fileId: await gateway().upload('t.png', await png(width, rows(pixels))),
    wrapU: 'CLAMP',
    wrapV: 'CLAMP',
  });

  it('frames a model whole, with three tones on a cube, smooth edges and a clear background', async () => {
    const far = cube.controlPoints.map((point) => point.map((part) => part / 100 + 4_000_000));
    const picture = await drawObj(objOf({ ...cube, controlPoints: far }), { width: 128 });

    expect(picture).toMatchObject({ name: 'shape.png', width: 128, height: 128 });
    const [top, left, right] = [picture.at(64, 22), picture.at(40, 70), picture.at(96, 70)].map(
      brightness,
    );
    expect(top).toBeGreaterThan(left + 20);
    expect(left).toBeGreaterThan(right + 20);
    const border = picture.all.filter((_, i) => i < 128 || i >= 127 * 128 || (i + 1) % 128 < 2);
    expect(border.filter(([, , , alpha]) => alpha > 2)).toEqual([]);
    const alphas = picture.all.slice(0, 128 * 40).map(([, , , alpha]) => alpha);
    expect(new Set(alphas).size).toBeGreaterThan(8);
    expect(picture.all.filter(([, , , alpha]) => alpha === 255).length).toBeGreaterThan(
      128 * 128 * 0.45,
    );
  });

  it('lays a texture the right way up, at the size and on the background asked for', async () => {
    const baseColorTexture = await texture(2, '255 0 0, 0 255 0, 0 0 255, 128 128 128');
    const picture = await draw(
      {
        meshes: [{ ...square, uvSets: [squareUvs], materialKeys: ['m'] }],
        materials: [flat('m', [1, 1, 1], { baseColorTexture })],
      },
      { ...HEAD_ON, width: 96, height: 64, background: '#102030' },
    );

    expect([
      picture.at(24, 8),
      picture.at(72, 8),
      picture.at(24, 56),
      picture.at(72, 56),
      picture.at(2, 32),
    ]).toEqual(rows('255 0 0 255, 0 255 0 255, 0 0 255 255, 128 128 128 255, 16 32 48 255'));
  });

  it('blends see-through surfaces in order of depth, and leaves out hidden nodes', async () => {
    const pane = (key: string, z: number, visible = true) => ({
      meshKeys: [key],
      translation: [0, 0, z],
      visible,
    });
    const picture = await draw({
      meshes: ['red', 'green', 'blue'].map((key) => ({ key, ...square, materialKeys: [key] })),
      materials: [
        flat('red', [1, 0, 0], { opacity: 0.5 }),
        flat('green', [0, 1, 0], { opacity: 0.5 }),
        flat('blue', [0, 0, 1]),
      ],
      nodes: [
        pane('red', 0.2),
        pane('blue', 0),
        pane('green', 0.1),
        pane('green', -0.1),
        pane('blue', 0.3, false),
      ],
    });

    expect(picture.at(32, 30).map((byte) => Math.round(byte / 63.75))).toEqual([2, 1, 1, 4]);
  });

  it('cuts holes by a mask, and shows vertex colours', async () => {
    const colors = { mapping: 'POLYGON', values: rows('1 0 1') };
    const opacityTexture = await texture(2, '0, 255');
    const picture = await draw({
      meshes: [{ ...square, colors, uvSets: [squareUvs], materialKeys: ['m'] }],
      materials: [{ ...flat('m', [1, 1, 1], { opacityTexture }), alphaCutoff: 0.5 }],
    });

    expect([picture.at(28, 32), picture.at(36, 32)]).toEqual(rows('0 0 0 0, 255 0 255 255'));
  });

  it('casts a shadow, unless the node says not to', async () => {
    const shine = async (castsShadows: boolean) => {
      const picture = await draw(
        {
          meshes: [
            { key: 'floor', box: { width: 5, height: 0.1, depth: 5 } },
            { key: 'post', box: { height: 2 } },
          ],
          nodes: [
            { meshKeys: ['floor'] },
            { meshKeys: ['post'], translation: [0, 1, 0], castsShadows },
          ],
        },
        { ...HEAD_ON, elevationDegrees: 90 },
      );
      return brightness(picture.at(44, 25));
    };

    expect(await shine(true)).toBeLessThan((await shine(false)) - 80);
  });

  it('draws lines and coloured points, and even a single point', async () => {
    const wire = await drawObj('v -1 0 0\nv 1 0 0\nl 1 2\n', HEAD_ON);
    expect([wire.at(20, 32)[3] > 50, wire.at(20, 28)[3]]).toEqual([true, 0]);

    const dot = await drawObj('v 7 8 9 1 0 0\n', { ...HEAD_ON, width: 256 });
    const [red, green, , alpha] = dot.at(128, 128);
    expect([red > 200, green, alpha]).toEqual([true, 0, 255]);
  });

  it('stands a model on its flat base where the format names no up axis, unless told', async () => {
    const spire = objOf({
      controlPoints: [...square.controlPoints, [0.5, 0.5, 3]],
      polygons: rows('3 2 1 0, 0 1 4, 1 2 4, 2 3 4, 3 0 4'),
    });
    const alphaAtSide = async (sourceUpAxis?: string) =>
      (await drawObj(spire, { ...HEAD_ON, sourceUpAxis })).at(12, 32)[3];

    expect([await alphaAtSide(), await alphaAtSide('Y')]).toEqual([0, 255]);
  });

  it('refuses a wrong size or colour before any job starts', async () => {
    const input = {
      fileId: await gateway().upload('c.obj', objOf(cube)),
      width: 9000,
      background: 'red',
    };

    expect(await gateway().mutate('renderThumbnail', input, 'job { id }')).toMatchObject({
      job: null,
      userErrors: [{ field: ['width'] }, { field: ['background'] }],
    });
  });
});
