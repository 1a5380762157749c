import { IDENTITY, translation, transpose } from '../../mesh/geometry/matrix.js';
import { GltfBuilder } from './gltf-builder.js';
import { codesOf, expectNear, gltfJson, input, measure, roundTrip } from './scene-checker.js';

const BIND = translation(0, -2, 0);

/** A triangle whose top follows the second joint. That stands 2 high, where `BIND` bound it. */
function rig({ bind = BIND, roots = [0, 1], children = [2], skin = {}, top = [1, 0, 0, 0] } = {}) {
  const gltf = new GltfBuilder();
  const attributes = {
    POSITION: gltf.triangle(),
    JOINTS_0: gltf.accessor('VEC4', Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, ...top)),
    WEIGHTS_0: gltf.accessor('VEC4', [1, 0, 0, 0, 1, 0, 0, 0, 0.5, 0.5, 0, 0]),
  };
  const inverseBindMatrices = gltf.accessor('MAT4', [...IDENTITY, ...bind]);
  const nodes = [{ mesh: 0, skin: 0 }, { children }, { translation: [0, 2, 0] }];
  const skins = [{ joints: [1, 2], inverseBindMatrices, ...skin }];
  return input('a.gltf', gltf.build({ attributes }, { scenes: [{ nodes: roots }], nodes, skins }));
}

describe('a skin that glTF forbids', () => {
  it.each([
    ['joints with no common root', { roots: [0, 1, 2], children: [] }],
    ['joints with no common root, outside the scene', { roots: [0], children: [] }],
    ['a skeleton that is not above its joints', { skin: { skeleton: 2 } }],
    ['a joint that is named twice', { skin: { joints: [1, 1] }, bind: IDENTITY }],
    ['a vertex that names an absent joint', { top: [1, 7, 0, 0] }],
    ['a bind matrix whose last row is rounded', { bind: BIND.with(15, 0.9999).with(3, 1e-5) }],
    ['a bind matrix whose last row is zero', { bind: BIND.with(15, 0) }],
    ['a bind matrix that is stored by rows', { bind: transpose(BIND) }],
    ['a bind matrix of zeros', { bind: BIND.map(() => 0) }],
  ])('is mended, in the same pose, if it has %s', async (_, fault) => {
    const result = await roundTrip(rig(fault), 'GLB');

    expectNear(measure(result.scene).max, [1, 1, 0]);
    expectNear(measure(result.scene).area, 0.5);
    expect(gltfJson(result.files[0]).skins[0].joints).toHaveLength(2);
    expect(codesOf(result)).toEqual(['REPAIRED']);
  });

  it('is told from a sound one, which is left alone', async () => {
    const { files, warnings } = await roundTrip(rig({ skin: { skeleton: 1 } }), 'GLB');

    expect(gltfJson(files[0])).toMatchObject({ nodes: { length: 3 }, skins: [{ skeleton: 1 }] });
    expect(warnings).toEqual([]);
  });
});
