import { materialOf } from '../../mesh/scene/mesh.js';
import { listMeshes } from '../../mesh/scene/walk.js';
import { expectValid3mf } from './lib3mf.js';
import { codesOf, expectNear, input, measure, read, roundTrip } from './scene-checker.js';
import { assembly, ITEM, load, pack, part } from './three-mf-fixtures.js';

// prettier-ignore
const CORNERS = [
  [0, 2, 1], [1, 2, 3], [4, 5, 6], [5, 7, 6], [0, 1, 4], [1, 5, 4],
  [2, 6, 3], [3, 6, 7], [0, 4, 2], [2, 4, 6], [1, 3, 5], [3, 7, 5],
];

type Cube = [from: number, to: number];
const BODY: Cube = [0, 20];
/** This covers one eighth of the body. */
const CORNER: Cube = [10, 40];

function cubes(id: number, list: Cube[], { faces = CORNERS, paint = (_: number) => '' } = {}) {
  const vertices = list.flatMap((ends) =>
    [0, 1, 2, 3, 4, 5, 6, 7].map(
      (i) => `<vertex x="${ends[i & 1]}" y="${ends[(i >> 1) & 1]}" z="${ends[i >> 2]}"/>`,
    ),
  );
  const triangles = list.flatMap((_, n) =>
    faces.map(
      (face, i) =>
        `<triangle ${face.map((it, k) => `v${k + 1}="${it + n * 8}"`).join(' ')} ${paint(i)}/>`,
    ),
  );
  return `<object id="${id}"><mesh><vertices>${vertices.join('')}</vertices><triangles>${triangles.join('')}</triangles></mesh></object>`;
}

/** PrusaSlicer puts an object's volumes in one mesh. */
function prusa(key: string, value: string, build = ITEM) {
  const config = `<config><object id="1"><volume firstid="0" lastid="11"/>
    <volume firstid="12" lastid="23"><metadata key="${key}" value="${value}"/></volume></object></config>`;
  return pack(part(cubes(1, [BODY, CORNER]), build), { 'Metadata/Slic3r_PE_model.config': config });
}

/** Bambu Studio and OrcaSlicer make each part a component, in another file of the package. */
function bambu(parts: [id: number, subtype: string, transform?: string][], objects: string) {
  const components = parts.map(
    ([id, , transform = '1 0 0 0 1 0 0 0 1 0 0 0']) =>
      `<component x:path="/3D/parts.model" objectid="${id}" transform="${transform}"/>`,
  );
  const marks = parts.map(([id, subtype]) => `<part id="${id}" subtype="${subtype}"/>`);
  return pack(part(assembly(1, components.join(''))), {
    '3D/parts.model': part(objects, ''),
    'Metadata/model_settings.config': `<config><object id="1">${marks.join('')}</object></config>`,
  });
}

const pair = (subtype: string, objects = cubes(1, [BODY]) + cubes(2, [CORNER])) =>
  bambu(
    [
      [1, 'normal_part'],
      [2, subtype],
    ],
    objects,
  );

/** Converts to 3MF, and measures the result in millimetres. */
async function printed(bytes: Uint8Array) {
  const result = await roundTrip(input('a.3mf', bytes), 'THREE_MF');
  const { size, volume } = measure(result.scene);
  return { ...result, figures: [...size.map((it) => it * 1e3), volume * 1e9] };
}

describe("a slicer's project", () => {
  it.each([
    ['NegativeVolume', () => prusa('volume_type', 'NegativeVolume')],
    ['negative_part', () => pair('negative_part')],
  ])('has a %s cut out, and stays closed', async (_, make) => {
    const result = await printed(await make());

    expectNear(result.figures, [20, 20, 20, 7000]);
    expect(codesOf(result)).toEqual(['REPAIRED']);
    await expectValid3mf(result.files[0]);
  });

  it.each([
    ['modifier', () => prusa('volume_type', 'ParameterModifier')],
    ['modifier', () => prusa('modifier', '1')],
    ['support blocker', () => prusa('volume_type', 'SupportBlocker')],
    ['support enforcer', () => prusa('volume_type', 'SupportEnforcer')],
    ['modifier', () => pair('modifier_part')],
    ['support blocker', () => pair('support_blocker')],
    ['support enforcer', () => pair('support_enforcer')],
  ])('has a %s left out, with its vertices', async (role, make) => {
    const { figures, warnings, scene } = await printed(await make());

    expectNear(figures, [20, 20, 20, 8000]);
    expect(listMeshes(scene).map(({ positions }) => positions.length)).toEqual([24]);
    expect(warnings).toMatchObject([{ message: expect.stringContaining(`A ${role} of`) }]);
  });

  it('keeps every part that is printed', async () => {
    const { figures, warnings } = await printed(await pair('normal_part'));

    expectNear(figures, [40, 40, 40, 35_000]);
    expect(warnings).toEqual([]);
  });

  it('cuts each instance', async () => {
    const build = `${ITEM}<item objectid="1" transform="1 0 0 0 1 0 0 0 1 100 0 0"/>`;
    const { figures } = await printed(await prusa('volume_type', 'NegativeVolume', build));

    expectNear(figures, [120, 20, 20, 14_000]);
  });

  it('places a cutter that shares its mesh and is mirrored, and cuts no later part', async () => {
    const bytes = await bambu(
      [
        [1, 'normal_part'],
        [1, 'negative_part', '-0.5 0 0 0 0.5 0 0 0 0.5 15 5 5'],
        [1, 'normal_part', '0.1 0 0 0 0.1 0 0 0 0.1 9 9 9'],
      ],
      cubes(1, [BODY]),
    );

    expectNear((await printed(bytes)).figures, [20, 20, 20, 8000 - 1000 + 8], 1e-3);
  });

  it('keeps the materials and colours of a part that is cut', async () => {
    const palette = `<basematerials id="5"><base name="red" displaycolor="#FF0000"/></basematerials>
      <paint:colorgroup id="6"><paint:color color="#0000FF"/></paint:colorgroup>`;
    const paint = (face: number) => `pid="${face === 2 || face === 3 ? 6 : 5}" p1="0"`;
    const bytes = await pair(
      'negative_part',
      palette + cubes(1, [BODY], { paint }) + cubes(2, [CORNER]),
    );

    const [mesh] = listMeshes((await read('a.3mf', bytes)).scene);

    const looks = Array.from({ length: mesh.indices.length / 3 }, (_, face) => {
      const corners = [...mesh.indices.subarray(face * 3, face * 3 + 3)];
      const side = corners.every((it) => mesh.positions[it * 3 + 2] === 20) ? 'top' : 'other';
      const color = mesh.colors!.values.subarray(corners[0] * 4, corners[0] * 4 + 4);
      return `${side} ${materialOf(mesh, face)!.name} ${color.join()}`;
    });
    expect(new Set(looks)).toEqual(new Set(['top  0,0,1,1', 'other red 1,1,1,1']));
  });

  it.each([
    ['open', CORNERS.slice(1)],
    ['inside out', CORNERS.map((face) => face.toReversed())],
  ])('leaves out a negative part that is %s, and says that it cut nothing', async (_, faces) => {
    const objects = cubes(1, [BODY]) + cubes(2, [CORNER], { faces });
    const { figures, warnings } = await printed(await pair('negative_part', objects));

    expectNear(figures, [20, 20, 20, 8000]);
    expect(warnings).toMatchObject([{ message: expect.stringContaining('cut nothing') }]);
  });

  it('warns if the file that marks its parts is damaged', async () => {
    const model = await load(part(cubes(1, [BODY])), {
      'Metadata/model_settings.config': '<config><part subtype="negative_part"',
    });

    expect(model.warnings).toMatchObject([
      { message: expect.stringContaining('taken to be solid') },
    ]);
  });
});
