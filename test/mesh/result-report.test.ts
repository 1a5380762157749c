import fc from 'fast-check';
import {
  compose,
  createMaterial,
  createMesh,
  createNode,
  type Scene,
  scaling,
  translation,
} from '../../mesh/design.js';
import { formatList, isScanFormat, type MeshFormat } from '../../mesh/files.js';
import { type ModelInput, writeModel } from '../../mesh/index.js';
import { type MeshOptions, optionsFor } from '../../mesh/options.js';
import type { Layer } from '../../mesh/scene/mesh.js';
import { convertTask, withReport, WRITTEN_SHARE } from '../../platform/mesh-pool/tasks/convert.js';
import { SKINNED } from './collada-fixtures.js';
import { fbxForms, richFbx } from './fbx-fixtures.js';
import { cube, png, richScene, sceneOf, TEXTURED_OBJ } from './fixtures.js';
import { riggedGltf } from './gltf-builder.js';
import { STOREY } from './ifc-fixtures.js';
import { partAs3mf } from './printed-part.js';
import { expectReportOfFiles } from './result-report.js';
import { input } from './scene-checker.js';

const writable = formatList
  .filter(({ format, read, write }) => read && write && !isScanFormat(format))
  .map(({ format }) => format);
const progress = () => {};
const pixel = await png([200, 100, 0, 128]);

const convert = (model: ModelInput, format: MeshFormat, options: MeshOptions = {}) =>
  convertTask({ format, options }, { open: () => model, limits: {}, progress });

const write = async (scene: Scene, format: MeshFormat, options?: MeshOptions) =>
  withReport(await writeModel(scene, format, { ...options, withScene: true }), progress);

const OPTIONS: MeshOptions[] = [
  { sourceUnit: 'INCH', sourceUpAxis: 'Z' },
  { outputUnit: 'FOOT' },
  { outputUpAxis: 'Z' },
  { scale: 0.001, rotate: [10, 20, 30], center: true },
  { flatten: true, dropMaterials: true },
  { weld: true, weldTolerance: 0.01, triangulate: true },
  { simplify: 0.5 },
  { normals: 'SMOOTH', tangents: true },
  { webp: true, maxTextureSize: 1 },
  { compression: 'DRACO' },
  { compression: 'MESHOPT' },
  { ascii: true },
  { zip: true },
];

const image = { name: 'bark.png', mediaType: 'image/png', bytes: pixel };
const MATERIALS = [
  createMaterial({ name: 'bright', baseColor: [2, 0.3, -1], emissive: [3, 1, 0], metallic: 1 }),
  createMaterial({ name: '', shading: 'phong', opacity: 0.4, doubleSided: true }),
  createMaterial({
    name: 'painted',
    textures: { baseColor: { image, uvSet: 1 }, bump: { image } },
  }),
  createMaterial({ name: 'packed', textures: { opacity: { image }, roughness: { image } } }),
];

const names = fc.constantFrom('', 'wall', 'Tür "3" <&>');
const mappings = fc.constantFrom(undefined, 'controlPoint', 'corner', 'polygon');

/** A cube's faces, edges or corners, which may be far away, or so small that floats merge them. */
const meshes = fc
  .record({
    name: names,
    kind: fc.constantFrom('polygons', 'polygons', 'polygons', 'lines', 'points'),
    start: fc.constantFrom(0, 0.1, 9000.123, 5412345.678),
    side: fc.constantFrom(1, 1 / 3, 1e-9, 70_000.001),
    mapped: fc.array(mappings, { minLength: 9, maxLength: 9 }),
    materials: fc.subarray(MATERIALS),
    isSplit: fc.boolean(),
    isSmoothed: fc.boolean(),
    weight: fc.constantFrom(0, 0.3, 1),
  })
  .map(({ name, kind, start, side, mapped, materials, isSplit, isSmoothed, weight }) => {
    const { positions, indices, polygonStarts } = cube();
    const polygon = { polygons: 6, lines: 12, points: 24 }[kind];
    const counts = { controlPoint: 8, corner: 24, polygon };
    const [normals, tangents, binormals, colors, uvs, moreUvs, heat, tint, offsets] = [
      3, 4, 3, 4, 2, 2, 1, 4, 3,
    ].map((size, i): Layer | undefined => {
      const mapping = mapped[i];
      const value = (_: unknown, k: number) => (((k * 7) % 10) + 1) / 10;
      return (
        mapping && {
          name,
          mapping,
          size,
          values: Float32Array.from({ length: counts[mapping] * size }, value),
        }
      );
    });
    const perPolygon = Uint32Array.from({ length: polygon }, (_, i) => i % 3);
    return createMesh({
      name,
      kind,
      positions: positions.map((it) => start + it * side),
      indices,
      polygonStarts: kind === 'polygons' ? polygonStarts : undefined,
      normals,
      tangents,
      binormals,
      colors,
      uvSets: [uvs, moreUvs].filter((it) => it !== undefined),
      attributes: { ...(heat && { heat }), ...(tint && { COLOR_1: tint }) },
      morphTargets: offsets && [{ name, weight, positions: offsets }],
      materials,
      polygonMaterials: isSplit ? perPolygon : undefined,
      smoothingGroups: isSmoothed && kind === 'polygons' ? perPolygon : undefined,
    });
  });

const MATRICES = [
  undefined,
  translation(0.1, 0, -2),
  scaling(-2),
  compose({ rotation: [0.1, 0.2, 0.3, 0.9], scale: [1, 2, 3] }),
  [1, 0, 0, 0, 0.5, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1],
];

/** Nodes share meshes, and may repaint them, have two parents, or be instanced, hidden or animated. */
const scenes = fc
  .record({
    meshes: fc.array(meshes, { minLength: 1, maxLength: 3 }),
    nodes: fc.array(
      fc.record({
        name: names,
        first: fc.nat(),
        matrix: fc.constantFrom(...MATRICES),
        trait: fc.constantFrom('', 'repainted', 'parent', 'instanced', 'hidden', 'animated'),
      }),
      { maxLength: 4 },
    ),
  })
  .map(({ meshes, nodes }) => {
    // Every format can hold this cube, so no result is empty.
    const scene = sceneOf(cube());
    for (const { name, first, matrix, trait } of nodes) {
      const own = meshes.slice(first % meshes.length);
      const node = createNode({ name, matrix, meshes: own });
      if (trait === 'repainted')
        node.meshes = own.map((it) => ({ ...it, materials: [MATERIALS[0]] }));
      if (trait === 'parent') node.children = [scene.roots.at(-1)!];
      if (trait === 'hidden') Object.assign(node, { visible: false, castsShadows: false });
      if (trait === 'instanced') {
        const children = MATRICES.slice(0, 4).map((it) => createNode({ matrix: it, meshes: own }));
        Object.assign(node, { meshes: [], children, instanced: true });
      }
      if (trait === 'animated') {
        const [times, values] = [Float32Array.of(1, 0.5), new Float32Array(6)];
        const channel = {
          node,
          property: 'translation',
          interpolation: 'linear',
          times,
          values,
        } as const;
        scene.animations.push({ name, channels: [channel] });
      }
      scene.roots.push(node);
    }
    return scene;
  });

const MODELS: [string, () => ModelInput | Promise<ModelInput>][] = [
  ['a rigged glTF', () => input('a.gltf', riggedGltf(pixel))],
  ['a skinned COLLADA', () => input('a.dae', SKINNED)],
  ['a textured FBX', () => input('a.fbx', fbxForms[0][1](richFbx(pixel)))],
  ['an IFC storey', () => input('a.ifc', STOREY)],
  ['a 3MF part', () => partAs3mf()],
  ['an OBJ that lacks its materials', () => input('a.obj', TEXTURED_OBJ)],
];

describe.each(writable)('the report on a result in %s tells what its files hold', (format) => {
  const optionSets = OPTIONS.filter((it) => optionsFor(format).safeParse(it).success);

  it.each(MODELS)('for %s', async (_, model) => {
    await expectReportOfFiles(await convert(await model(), format));
  });

  it.each(optionSets)('with the options %j', async (options) => {
    const scene = { ...(await richScene()), unitless: !!options.sourceUnit };

    await expectReportOfFiles(await write(scene, format, options));
  });

  it('for any scene', async () => {
    const plain = optionSets.filter((it) => !it.compression && !it.simplify);
    const options = fc.option(fc.constantFrom(...plain), { freq: 2, nil: {} });
    const property = fc.asyncProperty(scenes, options, async (scene, chosen) =>
      expectReportOfFiles(await write(scene, format, chosen)),
    );

    await fc.assert(property, {
      seed: writable.indexOf(format),
      numRuns: format.startsWith('GL') ? 60 : 10,
    });
  });
});

describe.each(['GLB', 'GLTF'] as const)('a result in %s', (format) => {
  it('is reported without reading its files', async () => {
    const written = await writeModel(await richScene(), format, { withScene: true });

    const { value } = await withReport({ ...written, files: [] }, progress);

    expect(value.report).toMatchObject({
      format,
      triangleCount: 24,
      lineCount: 1,
      textureCount: 1,
    });
  });

  it('has no stage of reading back in its progress, unless it is compressed', async () => {
    const readsBack = async (options: MeshOptions) => {
      const shares: number[] = [];
      const open = () => input('a.obj', TEXTURED_OBJ);
      await convertTask({ format, options }, { open, progress: (it) => shares.push(it) });
      return Math.max(...shares) > WRITTEN_SHARE;
    };

    expect([await readsBack({}), await readsBack({ compression: 'MESHOPT' })]).toEqual([
      false,
      true,
    ]);
  });

  it('is refused if its coordinates overflow a 32-bit float', async () => {
    const positions = cube().positions.map((it) => it * 1e40);

    await expect(write(sceneOf(cube({ positions })), format)).rejects.toMatchObject({
      code: 'MALFORMED',
    });
  });
});
