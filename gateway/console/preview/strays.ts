import { type Box3, Vector3 } from 'three';

/** A box is a stray if it lies this many times further out than is usual in its model. */
const STRAY_FACTOR = 100;

function median(values: number[]): number {
  return new Float64Array(values).sort()[values.length >> 1];
}

/** Leaves out what an exporter left far from the rest, which would shrink a building to a dot. */
export function withoutStrays(boxes: Box3[]): Box3[] {
  const centres = boxes.map((box) => box.getCenter(new Vector3()));
  const middle = new Vector3().fromArray(
    [0, 1, 2].map((axis) => median(centres.map((centre) => centre.getComponent(axis)))),
  );
  const usual = median(
    boxes.map(({ min, max }) => min.distanceTo(middle) + max.distanceTo(middle)),
  );
  return boxes.filter((box) => box.distanceToPoint(middle) <= STRAY_FACTOR * usual);
}
