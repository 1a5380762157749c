import { writeModel } from '../../mesh/index.js';
import { createNode, createScene } from '../../mesh/scene/scene.js';
import { mergeElements } from '../../mesh/view/merge-elements.js';
import { cube } from './fixtures.js';
import { box, copyOf, element, ifc, placement, prism, STOREY } from './ifc-fixtures.js';
import { expectNear, gltfJson, input, measure, roundTrip } from './scene-checker.js';
import {
  cornersOf,
  featureIdOf,
  globalIdsOf,
  hitFromAbove,
  largestNumber,
  load,
  measureFeatures,
  type Opened,
  openView,
} from './viewer.js';

const open = (...records: string[]) => openView(input('annex.ifc', ifc(records.join('\n'))));

/** A wall with the GlobalId `guid` and `id`. It uses the eight ids from there. */
const wall = (id: number, point: string, size = [2, 2, 3]) =>
  [
    element(id, `#${id + 2}`, { placement: id + 5 }),
    box(id + 2, size),
    placement(id + 5, 8, point),
  ].join('\n');

/** IFC's Y is north, which is -Z in the view. */
const pick = (view: Opened, east: number, north: number) =>
  globalIdsOf(view)[featureIdOf(hitFromAbove(view, east, -north))];

const times = <T>(count: number, make: (i: number) => T) =>
  Array.from({ length: count }, (_, i) => make(i));

describe('the view of a building', () => {
  it('draws many elements at once, and a ray finds each', async () => {
    const view = await open(...times(40, (i) => wall(100 + i * 10, `${i * 5}.,7.,0.`)));

    expect(view.draws).toHaveLength(1);
    expect(view.offset).toEqual([0, 0, 0]);
    expect(times(40, (i) => pick(view, i * 5 + 0.3, 7.1))).toEqual(
      times(40, (i) => `guid${100 + i * 10}`),
    );
    expectNear(cornersOf(measureFeatures(view).get(1)!.box), [4, 0, -8, 6, 3, -6]);
  });

  it('shares no vertex between elements that touch', async () => {
    const view = await open(wall(100, '0.,0.,0.'), wall(110, '2.,0.,0.'), wall(120, '2.,0.,0.'));

    expect([...measureFeatures(view).values()].map((it) => it.triangles)).toEqual([12, 12, 12]);
  });

  it('draws what is transparent apart, and keeps colours on the vertices', async () => {
    const text = STOREY.replace('#60=', `${wall(100, '0.,0.,0.')}\n#60=`);
    const view = await openView(input('annex.ifc', text));
    const [glass, solid] = [10, 0].map((x) => hitFromAbove(view, x + 0.7, 0.1).object);
    const colorOf = ({ geometry: { attributes } }: any) =>
      [0, 1, 2, 3].map((part) => attributes.color.getComponent(0, part));

    expect([glass.material.transparent, solid.material.transparent]).toEqual([true, false]);
    expectNear(colorOf(glass), [1, 0, 0, 0.4], 1e-3);
    expect(colorOf(solid)[3]).toBe(1);
    expect(view.draws).toHaveLength(2);
    expect(view.draws.every(({ material }) => material.flatShading)).toBe(true);
  });

  it('gives terrain the null id, which no element has, with or without a shape', async () => {
    const site = `#20=IFCSITE('site',$,'Plot',$,$,#8,#21,$,$,$,$,$,$,$);
#21=IFCPRODUCTDEFINITIONSHAPE($,$,(#22));
${box(22, [50, 50, 1])}`;
    const bare = "#30=IFCWALL('bare',$,$,$,$,$,$,$,$);";
    const view = await open(site, bare, wall(100, '0.,0.,0.'), bare.replace('#30', '#200'));

    expect(globalIdsOf(view)).toEqual(['bare', 'guid100', 'bare']);
    expect(view.json.meshes[0].primitives[0].extensions.EXT_mesh_features).toEqual({
      featureIds: [{ featureCount: 1, nullFeatureId: 3, attribute: 0, propertyTable: 0 }],
    });
    expect([0.3, 20].map((x) => featureIdOf(hitFromAbove(view, x, 0.1)))).toEqual([1, 3]);
    expect((await open(site)).json.extensionsUsed).toEqual(['EXT_meshopt_compression']);
  });

  it('moves a surveyed building by whole metres, and keeps a stray element whole', async () => {
    const at = (x: number) => `${512_000.123 + x},5403000.456,310.`;
    const view = await open(
      wall(100, '0.001,0.,0.'),
      ...times(3, (i) => wall(110 + i * 10, at(i))),
    );
    const features = measureFeatures(view);

    expect(view.offset.every(Number.isInteger)).toBe(true);
    expectNear(view.offset, [512_001, 311, -5_403_000], 3);
    expect(view.scene.userData.offset).toEqual(view.offset);
    expectNear(cornersOf(features.get(0)!.box), [-0.999, 0, -1, 1.001, 3, 1], 2e-4);
    expectNear(
      cornersOf(features.get(1)!.box),
      [511_999.123, 310, -5_403_001.456, 512_001.123, 313, -5_402_999.456],
      2e-4,
    );
    expect(view.warnings).toEqual([]);
  });

  it('stays in place when only a stray element is far, and keeps millimetres over 500 m', async () => {
    const walls = times(6, (i) => wall(100 + i * 10, `${i * 100}.005,0.,0.`));
    const view = await open(...walls, wall(200, '4000000.,0.,0.'));
    const features = measureFeatures(view);

    expect(view.offset).toEqual([0, 0, 0]);
    expectNear(
      times(7, (i) => features.get(i)!.box.max.x),
      [...times(6, (i) => i * 100 + 1.005), 4_000_001],
      2e-4,
    );
  });

  it('keeps to eight draws however scattered the elements are', async () => {
    const view = await open(...times(20, (i) => wall(100 + i * 10, `${i * 20_000}.,0.,0.`)));

    expect(view.draws.length).toBeLessThanOrEqual(8);
    expect(measureFeatures(view).size).toBe(20);
  });
});

describe('a shape that a building repeats', () => {
  const MIRRORED = ['-1.,0.,0.', '0.,1.,0.'];
  const TURNED = ['0.,1.,0.', '-1.,0.,0.'];

  it('is instanced, mirrored or not, and a ray finds each copy', async () => {
    const axesOf = (i: number) => [undefined, TURNED, MIRRORED][i % 3];
    const copies = times(120, (i) =>
      copyOf(20, 1000 + i * 10, `${700_000 + i * 10}.,4000000.,0.`, axesOf(i)),
    );
    const view = await open(prism(20, 200), wall(100, '699990.,4000000.,0.'), ...copies);
    const centres = times(120, (i) => [[2, 0], [0, 2], [-2, 0]][i % 3]); // prettier-ignore

    expect(view.draws.map(({ count }) => count)).toEqual([1, 80, 40]);
    expect(centres.map(([x, y], i) => pick(view, 700_000.1 + i * 10 + x, 4e6 + y + 0.2))).toEqual(
      times(120, (i) => `guid${1000 + i * 10}`),
    );
    expect(pick(view, 699_990.3, 4e6)).toBe('guid100');
    const volumes = [...measureFeatures(view).values()].map(({ volume }) => volume);
    expectNear(volumes, [12, ...times(120, () => Math.PI)], 0.01);
    expect(view.file.bytes.length).toBeLessThan(20_000);
    expect(largestNumber(view)).toBeLessThan(1000);
    for (const format of ['GLB', 'OBJ'] as const)
      expectNear(
        measure((await roundTrip(view.file, format)).scene).volume,
        12 + 120 * Math.PI,
        0.2,
      );
  });

  it('is merged if there are few copies, and faces outward when mirrored', async () => {
    const view = await open(
      prism(20, 200),
      copyOf(20, 100, '0.,0.,0.'),
      copyOf(20, 110, '0.,0.,0.', MIRRORED),
    );

    expect(view.json.extensionsUsed).not.toContain('EXT_mesh_gpu_instancing');
    expectNear(measureFeatures(view).get(1)!.volume, Math.PI, 0.01);
    expect(pick(view, -2.1, 0.2)).toBe('guid110');
  });

  it('is merged when the draws are spent on shapes that save more', async () => {
    const records = times(10, (n) => [
      prism(100 + n * 10, 200 + n * 10),
      ...times(20, (i) => copyOf(100 + n * 10, 1000 * (n + 1) + i * 10, `${i * 5}.,${n * 5}.,0.`)),
    ]);
    const view = await open(...records.flat());
    const isInstanced = (n: number) => !!hitFromAbove(view, 2.1, -n * 5).object.isInstancedMesh;

    expect(view.draws).toHaveLength(8);
    expect(times(10, isInstanced)).toEqual(times(10, (n) => n >= 3));
    expect(measureFeatures(view).size).toBe(200);
  });
});

describe('merged elements', () => {
  /** Writes cubes as the view does. An IFC file would take long to hold so many, or any shear. */
  async function merge(placed: [featureId: number, x: number, shear?: number][]) {
    const meshes = [cube()];
    const roots = placed.map(([featureId, x, shear = 0]) => {
      const matrix = [1, 0, 0, 0, shear, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1];
      return createNode({ meshes, featureId, matrix, metadata: { globalId: `é${featureId}` } });
    });
    const merged = mergeElements(createScene({ roots }), [0, 0, 0]);
    const [file] = (await writeModel(merged, 'GLB', { compression: 'MESHOPT' })).files;
    return { file, json: gltfJson(file), offset: [0, 0, 0], ...(await load(file)) } as Opened;
  }

  it('keep ids past 65,535 exact', async () => {
    const ids = [0, 65_535, 65_536, 200_001];
    const view = await merge(ids.map((id, i) => [id, i * 5]));

    expect([...measureFeatures(view).keys()]).toEqual(ids);
    expect(globalIdsOf(view)[200_001]).toBe('é200001');
  });

  it('include a sheared copy of an instanced shape', async () => {
    const view = await merge(times(2001, (i) => [i, i / 4, i === 0 ? 2 : 0]));
    const { min, max } = measure(createScene({ roots: [createNode({ meshes: [cube()] })] }));

    expect(view.draws.map(({ count }) => count)).toEqual([1, 2000]);
    const { box: found } = measureFeatures(view).get(0)!;
    expectNear([found.min.x, found.max.x], [min[0] + 2 * min[1], max[0] + 2 * max[1]]);
  });
});
