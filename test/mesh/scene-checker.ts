// What every reader and writer is held to. The arithmetic here is its own, not the engine's.
import { createRequire } from 'node:module';
import type { ConvertOptions } from '../../mesh/convert.js';
import type { Scene } from '../../mesh/design.js';
import type { MeshFile, MeshFormat } from '../../mesh/files.js';
import { bakePose } from '../../mesh/geometry/pose.js';
import { triangulate } from '../../mesh/geometry/triangulate.js';
import { convert, type ModelInput, readModel } from '../../mesh/index.js';
import { listPlacements, memoize } from '../../mesh/scene/walk.js';

type Content = string | Uint8Array;

export interface Measures {
  triangles: number;
  lines: number;
  points: number;
  area: number;
  /** Positive if a closed surface faces outward. */
  volume: number;
  /** Of the triangles, or of whatever there is if there are none. */
  min: number[];
  max: number[];
  size: number[];
}

/** A scene as a viewer would draw it: in world space, at rest, with every instance counted. */
export function measure(scene: Scene): Measures {
  const placements = listPlacements(bakePose(scene));
  const hasFaces = placements.some(({ mesh }) => mesh.kind === 'polygons');
  const cut = memoize(triangulate);
  const { sqrt } = Math;
  const min = [Infinity, Infinity, Infinity];
  const max = [-Infinity, -Infinity, -Infinity];
  let [triangles, lines, points, area, volume] = [0, 0, 0, 0, 0];
  let apex: number[] | undefined;

  for (const { mesh, world: m } of placements) {
    const { indices, positions: local, kind } = cut(mesh);
    if (kind === 'lines') lines += indices.length / 2;
    if (kind === 'points') points += indices.length;
    if (kind !== 'polygons' && hasFaces) continue;
    const p = new Float64Array(local.length);
    for (let at = 0; at < p.length; at += 3) {
      for (let k = 0; k < 3; k++) {
        p[at + k] =
          m[k] * local[at] + m[k + 4] * local[at + 1] + m[k + 8] * local[at + 2] + m[k + 12];
      }
    }
    for (let i = 0; i < indices.length; i++) {
      for (let k = 0; k < 3; k++) {
        const value = p[indices[i] * 3 + k];
        if (value < min[k]) min[k] = value;
        if (value > max[k]) max[k] = value;
      }
    }
    if (kind !== 'polygons') continue;

    apex ??= [...min];
    const handedness = Math.sign(
      m[0] * (m[5] * m[10] - m[6] * m[9]) -
        m[4] * (m[1] * m[10] - m[2] * m[9]) +
        m[8] * (m[1] * m[6] - m[2] * m[5]),
    );
    triangles += indices.length / 3;
    for (let i = 0; i < indices.length; i += 3) {
      const a = indices[i] * 3,
        b = indices[i + 1] * 3,
        c = indices[i + 2] * 3;
      const ux = p[b] - p[a],
        uy = p[b + 1] - p[a + 1],
        uz = p[b + 2] - p[a + 2];
      const vx = p[c] - p[a],
        vy = p[c + 1] - p[a + 1],
        vz = p[c + 2] - p[a + 2];
      const x = uy * vz - uz * vy,
        y = uz * vx - ux * vz,
        z = ux * vy - uy * vx;
      area += sqrt(x * x + y * y + z * z) / 2;
      volume +=
        (handedness *
          (x * (p[a] - apex[0]) + y * (p[a + 1] - apex[1]) + z * (p[a + 2] - apex[2]))) /
        6;
    }
  }
  return {
    triangles,
    lines,
    points,
    area,
    volume,
    min,
    max,
    size: max.map((it, k) => it - min[k]),
  };
}

/** Expects each number to lie within `tolerance` of its counterpart. */
export function expectNear(
  actual: ArrayLike<number> | number,
  expected: ArrayLike<number> | number,
  tolerance = 1e-6,
) {
  const [found, wanted] = [actual, expected].map((it) =>
    typeof it === 'number' ? [it] : Array.from(it),
  );
  expect(
    found.map((value, i) => (Math.abs(value - wanted[i]) <= tolerance ? wanted[i] : value)),
  ).toEqual(wanted);
}

export function file(name: string, content: Content): MeshFile {
  return { name, bytes: typeof content === 'string' ? Buffer.from(content) : content };
}

export function input(
  name: string,
  content: Content,
  companions: Record<string, Content> = {},
): ModelInput {
  return {
    ...file(name, content),
    companions: Object.entries(companions).map(([path, it]) => file(path, it)),
  };
}

export function read(name: string, content: Content, companions?: Record<string, Content>) {
  return readModel(input(name, content, companions));
}

/** Reads what a writer gave. */
export function readBack([main, ...companions]: MeshFile[]) {
  return readModel({ ...main, companions });
}

/** Converts, has the Khronos validator judge any glTF, and reads the result again. */
export async function roundTrip(source: ModelInput, format: MeshFormat, options?: ConvertOptions) {
  const { files, warnings } = await convert(source, format, options);
  if (format === 'GLB' || format === 'GLTF') await expectValidGltf(files);
  return { files, warnings, scene: (await readBack(files)).scene };
}

export function codesOf({ warnings }: { warnings: { code: string }[] }) {
  return [...new Set(warnings.map(({ code }) => code))].sort();
}

export function textOf({ bytes }: MeshFile) {
  return Buffer.from(bytes).toString();
}

/** The JSON of a .glb or .gltf file. */
export function gltfJson({ bytes }: MeshFile) {
  const data = Buffer.from(bytes);
  return JSON.parse(
    data[0] === 0x67 ? data.toString('utf8', 20, 20 + data.readUInt32LE(12)) : data.toString(),
  );
}

export async function expectValidGltf([main, ...companions]: MeshFile[]) {
  const validator = createRequire(import.meta.url)('gltf-validator');
  const report = await validator.validateBytes(new Uint8Array(main.bytes), {
    maxIssues: 0,
    externalResourceFunction: async (uri: string) =>
      new Uint8Array(companions.find(({ name }) => name === decodeURIComponent(uri))!.bytes),
  });
  const errors = report.issues.messages.filter(({ severity }: any) => severity === 0);
  expect(errors.slice(0, 5).map((it: any) => `${it.code} at ${it.pointer}: ${it.message}`)).toEqual(
    [],
  );
}
