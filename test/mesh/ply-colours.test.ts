import { linearToSrgb } from '../../mesh/scene/color.js';
import { listMeshes } from '../../mesh/scene/walk.js';
import { expectNear, read } from './scene-checker.js';

/** Reads a cloud whose points have these properties, and gives its colours in sRGB. */
async function cloudOf(names: string, rows: number[][], isBinary = false) {
  const header = `ply\nformat ${isBinary ? 'binary_little_endian' : 'ascii'} 1.0\nelement vertex ${rows.length}
${`x y z ${names}`.replace(/(\S+) ?/g, 'property float $1\n')}end_header\n`;
  const points = rows.map((row, i) => [i, 0, 0, ...row]);
  const body = isBinary
    ? Buffer.from(Float32Array.from(points.flat()).buffer)
    : Buffer.from(points.map((it) => `${it.join(' ')}\n`).join(''));
  const { scene, warnings } = await read('a.ply', Buffer.concat([Buffer.from(header), body]));
  const colors = [...(listMeshes(scene)[0].colors?.values ?? [])].map(linearToSrgb);
  return { colors, messages: warnings.map(({ message }) => message) };
}

describe('the colour of a PLY point', () => {
  it.each([false, true])("is a splat's constant harmonic (binary: %s)", async (isBinary) => {
    const { colors, messages } = await cloudOf(
      'f_dc_0 f_dc_1 f_dc_2 opacity',
      [
        [0, 1, -1, 4],
        [9, -9, 0, -4],
      ],
      isBinary,
    );

    expectNear(colors, [0.5, 0.78209, 0.21791, 1, 1, 0, 0.5, 1], 1e-4);
    expect(messages).toEqual([expect.stringContaining('not read: "opacity"')]);
  });

  it.each([
    ['intensity', [0, 0.2, 0.8]],
    ['scalar_Intensity', [0, 500, 2000]],
    ['reflectance', [-20, -15, 0]],
  ])('is grey by its %s', async (name, values) => {
    const { colors, messages } = await cloudOf(
      name,
      values.map((it) => [it]),
    );

    expectNear(colors, [0, 0, 0, 1, 0.25, 0.25, 0.25, 1, 1, 1, 1, 1], 1e-4);
    expect(messages).toEqual([]);
  });

  it('is grey by intensity if every colour is black', async () => {
    const { colors } = await cloudOf('red green blue intensity', [
      [0, 0, 0, 50],
      [0, 0, 0, 100],
    ]);

    expectNear(colors, [0.5, 0.5, 0.5, 1, 1, 1, 1, 1], 1e-4);
  });

  it('is its own colour before any other', async () => {
    const { colors, messages } = await cloudOf('intensity f_dc_0 f_dc_1 f_dc_2 red green blue', [
      [7, 1, 1, 1, 0, 255, 0],
    ]);

    expectNear(colors, [0, 1, 0, 1]);
    expect(messages).toEqual([expect.stringContaining('"intensity, f_dc_0, f_dc_1, f_dc_2"')]);
  });

  it('is absent if every intensity is zero', async () => {
    expect((await cloudOf('intensity', [[0], [0]])).colors).toEqual([]);
  });
});
