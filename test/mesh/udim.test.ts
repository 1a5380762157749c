import type { Scene } from '../../mesh/design.js';
import { listReferences } from '../../mesh/pipeline/list-references.js';
import { splitByMaterial } from '../../mesh/scene/layers.js';
import { listMeshes } from '../../mesh/scene/walk.js';
import { dae, material, showWith, source, VERTEX } from './collada-fixtures.js';
import { pixelsOf, png } from './fixtures.js';
import { codesOf, input, read, roundTrip } from './scene-checker.js';

const [RED, GREEN, BLUE] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
];

/** Each triangle reaches the edges of its tile: 1001, 1002 and 1011. */
const OBJ = `mtllib a.mtl\nusemtl skin\nv 0 0 0\nv 1 0 0\nv 0 1 0
vt 0 0\nvt 1 0\nvt 0 1\nvt 2 0\nvt 1 1\nvt 0 2
f 1/1 2/2 3/3\nf 1/2 2/4 3/5\nf 1/3 2/5 3/6\n`;

async function tiled(pattern: string, names: string[], obj = OBJ) {
  const images = await Promise.all([RED, GREEN, BLUE].map((it) => png(it)));
  return input('a.obj', obj, {
    'a.mtl': `newmtl skin\nmap_Kd ${pattern}`,
    ...Object.fromEntries(names.map((name, i) => [name, images[i]])),
  });
}

function colorsOf(scene: Scene) {
  const textures = listMeshes(scene)
    .flatMap(splitByMaterial)
    .map(({ materials }) => materials[0].textures.baseColor);
  return Promise.all(textures.map(async (texture) => texture && pixelsOf(texture.image)));
}

const UDIMS = ['t.1001.png', 't.1002.png', 't.1011.png'];

describe('a texture in tiles', () => {
  it.each([
    ['t.<UDIM>.png', UDIMS],
    ['-clamp on C:\\maps\\t.<udim>.png', UDIMS],
    ['t.%(UDIM)d.png', UDIMS],
    ['t.1001.png', UDIMS],
    ['t_<UVTILE>.png', ['t_u1_v1.png', 't_u2_v1.png', 't_u1_v2.png']],
    ['t_u<U>_v<V>.png', ['t_u1_v1.png', 't_u2_v1.png', 't_u1_v2.png']],
    ['t_u<u>_v<v>.png', ['t_u0_v0.png', 't_u1_v0.png', 't_u0_v1.png']],
  ])('named %s gives each face its own tile', async (pattern, names) => {
    const result = await roundTrip(await tiled(pattern, names), 'GLB');

    expect(await colorsOf(result.scene)).toEqual([RED, GREEN, BLUE]);
    expect(codesOf(result)).not.toContain('MISSING_COMPANION');
    expect(listMeshes(result.scene)[0].materials[0].textures.baseColor!.wrapU).not.toBe('clamp');
  });

  it('names a tile that is absent, and keeps the others', async () => {
    const result = await roundTrip(await tiled('t.<UDIM>.png', UDIMS.slice(0, 2)), 'GLB');

    expect(await colorsOf(result.scene)).toEqual([RED, GREEN, undefined]);
    expect(result.warnings).toContainEqual({
      code: 'MISSING_COMPANION',
      message: expect.stringContaining('"t.1011.png"'),
    });
  });

  it.each([
    ['one of the tiles is absent', UDIMS.slice(0, 2), OBJ],
    ['a face spans several tiles', UDIMS, `${OBJ}f 1/1 2/4 3/6\n`],
  ])('is not seen in the number 1001 if %s', async (_, names, obj) => {
    const result = await roundTrip(await tiled('t.1001.png', names, obj), 'GLB');

    expect([await colorsOf(result.scene), result.warnings]).toEqual([[RED], []]);
  });

  it('has its tiles listed among the references', async () => {
    const [library] = await listReferences(await tiled('t.<UDIM>.png', UDIMS));

    expect(library.parts!.map(({ paths }) => paths[0])).toEqual(UDIMS);
  });

  const COLLADA = dae({
    libraries: `<library_images><image id="i"><init_from>t.%3CUDIM%3E.png</init_from></image></library_images>
      ${material('m', '<diffuse><texture texture="i" texcoord="uv"/></diffuse>')}`,
    mesh: `${source('uv', 2, '1 0 2 0 1 1')}<triangles count="1" material="skin">${VERTEX}
      <input semantic="TEXCOORD" source="#uv" offset="1"/><p>0 0 1 1 3 2</p></triangles>`,
    node: showWith('m'),
  });
  const FBX = `; FBX 7.4.0 project file
FBXHeaderExtension: { FBXVersion: 7400 }
Objects: {
  Geometry: 1, "Geometry::", "Mesh" {
    Vertices: *9 { a: 0,0,0,1,0,0,0,1,0 }
    PolygonVertexIndex: *3 { a: 0,1,-3 }
    LayerElementUV: 0 {
      MappingInformationType: "ByPolygonVertex"
      ReferenceInformationType: "Direct"
      UV: *6 { a: 1,0,2,0,1,1 }
    }
  }
  Model: 2, "Model::Pane", "Mesh" { }
  Material: 3, "Material::Skin", "" { }
  Texture: 4, "Texture::Skin", "" { RelativeFilename: "t.<UDIM>.png" }
}
Connections: {
  C: "OO",2,0
  C: "OO",1,2
  C: "OO",3,2
  C: "OP",4,3,"DiffuseColor"
}
`;

  it.each([
    ['a.dae', COLLADA],
    ['a.fbx', FBX],
  ])('is read from %s', async (name, text) => {
    const tiles = { [UDIMS[0]]: await png(RED), [UDIMS[1]]: await png(GREEN) };

    expect(await colorsOf((await read(name, text, tiles)).scene)).toEqual([GREEN]);
  });
});
