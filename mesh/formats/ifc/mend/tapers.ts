// web-ifc lacks tapered revolutions, and tapers an extrusion rightly only if its two outlines happen
// to have the same points. Both become face sets.
import { multiply, rotation, transformPoint, translation } from '../../../geometry/matrix.js';
import type { Matrix, Vector3 } from '../../../geometry/matrix.js';
import type { ClassName } from '../records.js';
import { Enumeration, idOf, Integer, numberOf, type Value } from '../values.js';
import { angleBetween, chordsFor, minus, type Point } from './edges.js';
import { readDirection, readPlacement, readVector } from './frames.js';
import { loft, pairRegions, type Rings } from './loft.js';
import { Unmendable, type Mender } from './mender.js';
import { readRegions } from './regions.js';

/** How a solid's section travels. */
interface Path {
  /** Moves the section from 0 at the start to 1 at the end. */
  at: (t: number) => Matrix;
  /** This is the angle that the section turns through. */
  bend: number;
}

const PATHS: [ClassName, (mender: Mender, way: Value, extent: Value) => Path][] = [
  ['IfcExtrudedAreaSolidTapered', readExtrusion],
  ['IfcRevolvedAreaSolidTapered', readRevolution],
];

export function loftTapers(mender: Mender): void {
  const { records } = mender;
  for (const [name, readPath] of PATHS) {
    mender.each(name, 'IfcRepresentationItem', (id, [first, position, way, extent, last]) => {
      const path = readPath(mender, way, extent);
      const placement = readPlacement(records, position);
      const placeAt = (t: number): ((point: Point) => Vector3) => {
        const matrix = multiply(placement, path.at(t));
        return ([x, y]) => transformPoint(matrix, [x, y, 0]);
      };
      const [start, end] = [first, last].map((profile) => readRegions(mender, idOf(profile)));
      if (start.length !== end.length) throw new Unmendable('has more parts at one end');

      let count = 0;
      const surfaces = start.map((region, i) => {
        const rings = pairRegions(region, end[i]);
        const turn = Math.max(Math.abs(path.bend), twistOf(rings));
        const steps = turn < 1e-6 ? 1 : 2 * chordsFor(turn / 2);
        // Each point comes with two triangles.
        mender.spend(3 * (steps + 1) * rings.reduce((sum, [ring]) => sum + ring.length, 0));
        const { points, triangles } = loft(rings, steps, placeAt);
        const faces = triangles.map((corners) => corners.map((it) => new Integer(count + it + 1)));
        count += points.length;
        return { points, faces };
      });
      const list = records.add('IfcCartesianPointList3D', [surfaces.flatMap((it) => it.points)]);
      const faces = surfaces.flatMap((it) => it.faces);
      records.replace(id, 'IfcTriangulatedFaceSet', [
        list,
        null,
        new Enumeration('T'),
        faces,
        null,
      ]);
    });
  }
}

function readExtrusion({ records }: Mender, direction: Value, length: Value): Path {
  const [x, y, z] = readDirection(records, direction) ?? [0, 0, 1];
  const depth = numberOf(length) ?? 0;
  return { at: (t) => translation(x * depth * t, y * depth * t, z * depth * t), bend: 0 };
}

function readRevolution(mender: Mender, axis: Value, angle: Value): Path {
  const { records } = mender;
  const [location, direction] = records.argumentsOf(idOf(axis));
  const [x, y, z] = readVector(records, location);
  const about = readDirection(records, direction) ?? [0, 0, 1];
  const bend = mender.radians(angle);
  if (Math.abs(bend) > 2.001 * Math.PI) throw new Unmendable('turns more than a full circle');
  const at = (t: number): Matrix =>
    [translation(x, y, z), rotation(about, bend * t), translation(-x, -y, -z)].reduce(multiply);
  return { at, bend };
}

/** Returns the largest angle by which a chord turns between the two ends. */
function twistOf(rings: Rings[]): number {
  const twists = rings.flatMap(([start, end]) =>
    start.map((point, i) => {
      const next = (i + 1) % start.length;
      return angleBetween(minus(start[next], point), minus(end[next], end[i]));
    }),
  );
  // A chord that shrinks to nothing may seem to turn right round.
  return twists.reduce((most, twist) => Math.max(most, Math.abs(twist) % Math.PI || 0), 0);
}
