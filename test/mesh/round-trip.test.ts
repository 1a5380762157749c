import fc from 'fast-check';
import type { Scene } from '../../mesh/design.js';
import { formatList, isScanFormat, type MeshFormat } from '../../mesh/files.js';
import { formats } from '../../mesh/formats/table.js';
import { compose, translation } from '../../mesh/geometry/matrix.js';
import { transformMesh } from '../../mesh/geometry/transform.js';
import { writeModel } from '../../mesh/index.js';
import { createMaterial } from '../../mesh/scene/material.js';
import { createMesh, type Layer } from '../../mesh/scene/mesh.js';
import { createNode, createScene, type SceneNode } from '../../mesh/scene/scene.js';
import { listImages } from '../../mesh/scene/walk.js';
import { cube, richScene, sceneOf } from './fixtures.js';
import { codesOf, expectNear, expectValidGltf, measure, readBack } from './scene-checker.js';

const writable = formatList
  .filter(({ format, read, write }) => read && write && !isScanFormat(format))
  .map(({ format }) => format);

const between = (min: number, max: number) =>
  fc.integer({ min: min * 1000, max: max * 1000 }).map((n) => n / 1000);
const triple = (part: fc.Arbitrary<number>) => fc.tuple(part, part, part);

/** A closed prism over a star, so that its ends are n-gons, mostly concave, and it has a volume. */
const prisms = fc
  .record({
    radii: fc.array(between(0.2, 2), { minLength: 3, maxLength: 9 }),
    name: fc.string({ unit: 'binary', maxLength: 6 }),
    mappings: fc.array(fc.constantFrom(undefined, 'controlPoint', 'corner', 'polygon'), {
      minLength: 3,
      maxLength: 3,
    }),
    materialNames: fc.array(fc.string({ maxLength: 4 }), { maxLength: 3 }),
  })
  .map(({ radii, name, mappings, materialNames }) => {
    const n = radii.length;
    const ring = (z: number) =>
      radii.flatMap((r, i) => [
        r * Math.cos((i / n) * 2 * Math.PI),
        r * Math.sin((i / n) * 2 * Math.PI),
        z,
      ]);
    const polygons = [
      radii.map((_, i) => n - 1 - i),
      radii.map((_, i) => n + i),
      ...radii.map((_, i) => [i, (i + 1) % n, n + ((i + 1) % n), n + i]),
    ];
    const counts = { controlPoint: 2 * n, corner: 6 * n, polygon: n + 2 };
    const [normals, uvs, colors] = [3, 2, 4].map((size, i): Layer | undefined => {
      const mapping = mappings[i];
      return (
        mapping && {
          mapping,
          size,
          values: Float32Array.from(
            { length: counts[mapping] * size },
            (_, k) => (((k * 7) % 10) + 1) / 10,
          ),
        }
      );
    });
    return createMesh({
      name,
      positions: Float64Array.from([...ring(0), ...ring(1)]),
      indices: Uint32Array.from(polygons.flat()),
      polygonStarts: Uint32Array.from(
        { length: n + 3 },
        (_, i) => polygons.slice(0, i).flat().length,
      ),
      normals,
      uvSets: uvs ? [uvs] : [],
      colors,
      materials: materialNames.map((it) => createMaterial({ name: it })),
      polygonMaterials: Uint32Array.from(polygons, (_, i) => i % 3),
    });
  });

const matrices = fc
  .record({
    translation: triple(between(-9, 9)),
    rotation: fc.tuple(between(-1, 1), between(-1, 1), between(-1, 1), between(0.1, 1)),
    scale: triple(fc.oneof(between(0.5, 2), between(-2, -0.5))),
  })
  .map(compose);

/** Trees that reuse their meshes, several to a node, under mirroring and uneven scales. */
const scenes = fc
  .record({
    meshes: fc.array(prisms, { minLength: 1, maxLength: 3 }),
    places: fc.array(
      fc.record({
        matrix: matrices,
        parent: fc.nat(),
        first: fc.nat(),
        name: fc.string({ maxLength: 6 }),
      }),
      { minLength: 1, maxLength: 4 },
    ),
  })
  .map(({ meshes, places }) => {
    const scene = createScene();
    const nodes: SceneNode[] = [];
    for (const { parent, first, ...parts } of places) {
      const node = createNode({ ...parts, meshes: meshes.slice(first % meshes.length) });
      (nodes[parent % (nodes.length + 1)]?.children ?? scene.roots).push(node);
      nodes.push(node);
    }
    return scene;
  });

async function through(scene: Scene, format: MeshFormat, ascii = false) {
  const { files, warnings } = await writeModel(scene, format, { ascii });
  if (format === 'GLB' || format === 'GLTF') await expectValidGltf(files);
  // The numbers went out as metres and Y-up, which a file with no unit cannot say of itself.
  return { warnings, scene: { ...(await readBack(files)).scene, unitless: false } };
}

it.each(writable.flatMap((first) => writable.map((second) => [first, second])))(
  'keeps the triangles, area, volume and bounds of any scene through %s and then %s',
  async (first, second) => {
    const property = fc.asyncProperty(scenes, fc.boolean(), async (scene, ascii) => {
      const between = await through(scene, first, ascii);
      const [found, wanted] = [
        measure((await through(between.scene, second, ascii)).scene),
        measure(scene),
      ];

      expect(found.triangles).toBe(wanted.triangles);
      expectNear([found.area / wanted.area, found.volume / wanted.volume], [1, 1], 1e-3);
      expectNear([...found.min, ...found.max], [...wanted.min, ...wanted.max], 1e-3);
    });

    await fc.assert(property, {
      seed: writable.indexOf(first) * 100 + writable.indexOf(second),
      numRuns: 6,
    });
  },
);

describe.each(writable)('%s', (format) => {
  const place = [5412345.678, 312.345, -4401234.567] as const;

  it.each([
    ['in the vertices', sceneOf(transformMesh(cube(), translation(...place)))],
    [
      'in a node',
      createScene({ roots: [createNode({ meshes: [cube()], matrix: translation(...place) })] }),
    ],
  ])(
    'keeps the millimetres of a survey coordinate %s, or warns that it cannot',
    async (_, scene) => {
      for (const ascii of [true, false]) {
        const result = await through(scene, format, ascii);

        const hasOnlyFloats = format === 'REX' || (format === 'STL' && !ascii);
        const error = Math.max(
          ...measure(result.scene).min.map((it, axis) => Math.abs(it - place[axis])),
        );
        expect(codesOf(result).includes('ORIGIN_MOVED')).toBe(error > 0.0005);
        if (!hasOnlyFloats) expect(error).toBeLessThan(0.0005);
      }
    },
  );

  it('keeps the lines and the texture that the table says it holds', async () => {
    const { holds = [], textureSlots = [] } = formats[format];

    const { scene } = await through(await richScene(), format);

    expect(measure(scene).lines).toBe(+holds.includes('lines'));
    expect(listImages(scene)).toHaveLength(+textureSlots.includes('baseColor'));
  });
});
