import { listImages, listMaterials } from '../../mesh/scene/walk.js';
import { pixelsOf, png } from './fixtures.js';
import { codesOf, expectNear, input, roundTrip } from './scene-checker.js';
import { load, pack, part, solid } from './three-mf-fixtures.js';

const RED = [255, 0, 0, 255];
const GREEN = [0, 255, 0, 255];
const BLUE = [0, 0, 255, 255];
const CLEAR = [0, 0, 0, 0];

/** The entries of group 9 lay a texture over each of the colours. */
const layered = (colors: string[], faces: string[], { texture = '', multi = '' } = {}) =>
  part(`<paint:colorgroup id="6">${colors.map((it) => `<paint:color color="${it}"/>`).join('')}</paint:colorgroup>
    <paint:texture2d id="7" path="/logo.png" ${texture}/>
    <paint:texture2dgroup id="8" texid="7"><paint:tex2coord u="0" v="1"/></paint:texture2dgroup>
    <paint:multiproperties id="9" pids="6 8" ${multi}>${colors.map((_, i) => `<paint:multi pindices="${i} 0"/>`).join('')}</paint:multiproperties>
    ${solid('pid="9" pindex="0"', faces)}`);

describe('a 3MF texture that is layered over a colour', () => {
  it('shows each colour where it is clear, mixed in linear light', async () => {
    const logo = await png(GREEN, CLEAR, [0, 0, 0, 128]);
    const model = layered(['#FF0000', '#0000FF', '#123456'], ['p1="0"', 'p1="1"']);

    const result = await roundTrip(input('a.3mf', await pack(model, { 'logo.png': logo })), 'GLB');

    expect(await Promise.all(listImages(result.scene).map(pixelsOf))).toEqual([
      [...GREEN, ...RED, 187, 0, 0, 255],
      [...GREEN, ...BLUE, 0, 0, 187, 255],
    ]);
    expect(result.warnings).toEqual([]);
  });

  it('keeps the bytes of an image that hides the colours', async () => {
    const logo = await png(GREEN);
    const { scene } = await load(layered(['#FF0000', '#0000FF'], ['p1="1"']), { 'logo.png': logo });

    expect(listImages(scene).map(({ bytes }) => Buffer.from(bytes))).toEqual([logo]);
  });

  it('shows the colour beyond its edges, if it is not tiled', async () => {
    const model = layered(['#FF0000'], [], { texture: 'tilestyleu="none"' });
    const { scene } = await load(model, { 'logo.png': await png(GREEN, BLUE) });

    const { image, transform, wrapU } = listMaterials(scene)[0].textures.baseColor!;
    expect(await pixelsOf(image)).toEqual([...RED, ...GREEN, ...BLUE, ...RED]);
    expect(wrapU).toBe('clamp');
    expectNear([...transform!.offset, ...transform!.scale], [0.25, 0, 0.5, 1]);
  });

  it('shows the colour if the image is absent', async () => {
    const model = await load(layered(['#FF0000'], []));

    expect(listMaterials(model.scene)).toMatchObject([{ baseColor: [1, 0, 0] }]);
    expect(codesOf(model)).toEqual(['MISSING_COMPANION']);
  });

  it('is left as it is where it multiplies the colour', async () => {
    const model = layered(['#FF0000'], [], { multi: 'blendmethods="multiply"' });
    const { scene } = await load(model, { 'logo.png': await png(CLEAR) });

    expect(await pixelsOf(listImages(scene)[0])).toEqual(CLEAR);
  });
});
