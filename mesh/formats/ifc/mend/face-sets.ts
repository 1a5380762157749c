// Reads and writes triangulated and polygonal face sets.
import { memoize } from '../../../scene/walk.js';
import type { ClassName, Records } from '../records.js';
import { idOf, Integer, listOf, numberOf, type Reference, type Value } from '../values.js';

const [DOLLAR, CLOSE, SPACE] = Buffer.from('$) ');

export class FaceSets {
  constructor(private readonly records: Records) {}

  /** web-ifc ignores a face set's `PnIndex`, so such a set gets its own list of points, in that order. */
  applyPointIndices(): void {
    const { records } = this;
    for (const id of records.all('IfcTessellatedFaceSet')) {
      if (endsWithAbsent(records, id)) continue;
      const values = records.argumentsOf(id);
      const place = this.facesPlace(id) + 1;
      const order = listOf(values[place]);
      // The first edition of IFC4 has triples of normal indices here.
      if (order.length === 0 || order.some(Array.isArray)) continue;
      const list = this.addPoints(values[0], order);
      const rewritten = values.with(0, list).with(place, null);
      const faces = mapIndices(values[place - 1], (index) => index);
      records.replace(id, this.classOf(id), rewritten.with(place - 1, faces));
    }
  }

  facesOf(id: number): Value[] {
    return listOf(this.records.argumentsOf(id)[this.facesPlace(id)]);
  }

  /** Adds a face set for each group of a set's faces, with only the points that the group uses. */
  split(id: number, groups: Value[][]): Reference[] {
    const { records } = this;
    const [points] = records.argumentsOf(id);
    return groups.map((faces) => {
      const used: number[] = [];
      const renumber = memoize((index: number) => used.push(index));
      const copies = faces.map((face) => {
        const polygon = idOf(face);
        if (!records.is(polygon, 'IfcIndexedPolygonalFace')) return mapIndices(face, renumber);
        const loops = records.argumentsOf(polygon).map((loop) => mapIndices(loop, renumber));
        return records.add(records.typeOf(polygon) as ClassName, loops);
      });
      const absent = new Array<Value>(this.facesPlace(id) - 1).fill(null);
      return records.add(this.classOf(id), [this.addPoints(points, used), ...absent, copies, null]);
    });
  }

  private classOf(id: number): ClassName {
    const isPolygonal = this.records.is(id, 'IfcPolygonalFaceSet');
    return isPolygonal ? 'IfcPolygonalFaceSet' : 'IfcTriangulatedFaceSet';
  }

  private facesPlace(id: number): number {
    return this.classOf(id) === 'IfcPolygonalFaceSet' ? 2 : 3;
  }

  private addPoints(list: Value, indices: Value[]): Reference {
    const points = this.pointsOf(idOf(list));
    const picked = indices.map((index) => points[(numberOf(index) ?? 0) - 1] ?? null);
    return this.records.add('IfcCartesianPointList3D', [picked]);
  }

  /** Many face sets may share one long list. */
  private readonly pointsOf = memoize((list: number | undefined) =>
    listOf(this.records.argumentsOf(list)[0]),
  );
}

/** Tells whether a record's last argument is `$` without parsing the others, which may be long. */
function endsWithAbsent({ step }: Records, id: number): boolean {
  const { bytes, statements, positions } = step;
  let at = statements[(positions.get(id) ?? 0) * 2 + 1] - 2;
  while (bytes[at] <= SPACE || bytes[at] === CLOSE) at--;
  return bytes[at] === DOLLAR;
}

function mapIndices(value: Value, change: (index: number) => number): Value {
  if (Array.isArray(value)) return value.map((each) => mapIndices(each, change));
  const index = numberOf(value);
  if (index === undefined) return value;
  return new Integer(Number.isSafeInteger(index) ? change(index) : 0);
}
