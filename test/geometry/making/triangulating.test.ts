import { useMeshGateway } from './gateway.js';
import { rows, square } from './models.js';

/** Twice the signed area in the XY plane. */
const doubleArea = (points: number[][]) =>
  points.reduce((sum, [x, y], i) => sum + points.at(i - 1)![0] * y - points.at(i - 1)![1] * x, 0);

describe('triangulatePolygons', () => {
  const gateway = useMeshGateway();
  const cut = (input: object) =>
    gateway().mutate('triangulatePolygons', input, 'triangles polygonIndices normals');

  it('answers with triples, and with normals only if asked', async () => {
    const input = {
      controlPoints: [...square.controlPoints, [0, 0, 3]],
      polygons: rows('0 1 2 3, 0 1 4, 1 1 2'),
    };
    const triangles = rows('0 1 2, 0 2 3, 0 1 4, 1 1 2');

    expect(await cut(input)).toEqual({
      triangles,
      polygonIndices: [0, 0, 1, 2],
      normals: null,
      userErrors: [],
    });
    expect((await cut({ ...input, normals: true })).normals).toEqual(
      rows('0 0 1, 0 0 1, 0 -1 0, 0 0 0'),
    );
  });

  it.each([10, 2000])('covers a clockwise star of %d corners exactly', async (count) => {
    const controlPoints = Array.from({ length: count }, (_, i) => {
      const [radius, angle] = [i % 2 ? 1 : 3, (-2 * Math.PI * i) / count];
      return [radius * Math.cos(angle), radius * Math.sin(angle), 0];
    });
    const { triangles, normals } = await cut({
      controlPoints,
      polygons: [[...controlPoints.keys()]],
      normals: true,
    });

    expect(normals).toEqual(Array(count - 2).fill([0, 0, -1]));
    const areas = triangles.map((it: number[]) =>
      Math.abs(doubleArea(it.map((i) => controlPoints[i]))),
    );
    expect(areas.reduce((a: number, b: number) => a + b)).toBeCloseTo(
      -doubleArea(controlPoints),
      9,
    );
  });

  it('names each wrong index, and refuses more than its limit', async () => {
    expect(await cut({ ...square, polygons: rows('0 1 9, 7 1 2') })).toMatchObject({
      triangles: null,
      userErrors: [{ field: ['polygons', '0', '2'] }, { field: ['polygons', '1', '0'] }],
    });
    expect((await cut({ ...square, polygons: [Array(100_001).fill(0)] })).userErrors).toMatchObject(
      [
        {
          code: 'LIMIT_EXCEEDED',
          field: ['polygons'],
          message: expect.stringContaining('100,000'),
        },
      ],
    );
  });
});
