import { escapeMarkup } from '../../kit/markup.js';
import type { Description } from '../descriptions.js';
import type { Design } from '../design/designs.js';
import { allFaces, cornersOf, spanOf, type Point, type Span } from '../design/solids.js';
import { zoneSpans } from '../design/storeys.js';

export const sheetSize = { width: 1280, height: 720 };

const ink = '#26323d';
const paper = '#fbf8f1';

function text(x: number, y: number, size: number, words: string, anchor = 'middle'): string {
  return `<text x="${x}" y="${y}" font-size="${size}" text-anchor="${anchor}" fill="${ink}" stroke="none">${escapeMarkup(words)}</text>`;
}

/** Fits a drawing, whose upward axis is Y or Z, above the sheet's title block. */
function layOut(points: Point[], up: 1 | 2) {
  const [across, upwards] = [spanOf(points, 0), spanOf(points, up)];
  const extent = ([from, to]: Span) => to - from;
  const scale = Math.min(1040 / extent(across), 510 / extent(upwards));
  const x = (value: number) => 640 + scale * (value - across[0] - extent(across) / 2);
  const y = (value: number) => 315 - scale * (value - upwards[0] - extent(upwards) / 2);
  const polygon = (corners: Point[], fill: string) =>
    `<polygon points="${corners.map((corner) => `${x(corner[0]).toFixed(1)},${y(corner[up]).toFixed(1)}`).join(' ')}" fill="${fill}"/>`;
  return { scale, x, y, polygon };
}

async function sheet(
  building: Description,
  title: string,
  scale: number,
  parts: string[],
): Promise<Buffer> {
  const { street, city } = building.address;
  const bar = [0, 1, 2, 3, 4].map(
    (i) =>
      `<rect x="${1220 - (i + 1) * scale}" y="676" width="${scale}" height="7" fill="${i % 2 ? paper : ink}"/>`,
  );
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${sheetSize.width}" height="${sheetSize.height}" font-family="sans-serif">
    <rect width="100%" height="100%" fill="${paper}"/>
    <g stroke="${ink}" stroke-width=".6" stroke-linejoin="round">
      ${parts.join('')}${bar.join('')}<path d="M60 622H1220" stroke-width="1.5"/>
      ${text(60, 660, 26, `${building.name}: ${title}`, 'start')}
      ${text(60, 686, 15, `${street}, ${city}`, 'start')}${text(1220, 666, 14, '5 m', 'end')}
    </g></svg>`;
  const { default: sharp } = await import('sharp');
  return sharp(Buffer.from(svg)).png().toBuffer();
}

/** Draws the ground floor, cut at 1.2 m and seen from above. */
export function floorPlan(building: Description, { style, elements }: Design): Promise<Buffer> {
  const cutAt = 1.2;
  const pieces = elements
    .filter(({ floor }) => floor === 0)
    .flatMap(({ type, solids }) =>
      solids.map((solid) => ({ type, solid, z: spanOf(cornersOf(solid), 2) })),
    )
    .filter(({ z }) => z[0] < cutAt)
    .sort((a, b) => a.z[1] - b.z[1]);
  const { scale, x, y, polygon } = layOut(
    pieces.flatMap(({ solid }) => solid.outline),
    1,
  );
  const shapes = pieces.map(({ type, solid, z }) => {
    const isCut = z[1] > cutAt && ['Wall', 'Column', 'Chimney'].includes(type);
    return polygon(solid.outline, isCut ? ink : type === 'Slab' ? '#f3e9d6' : solid.finish.colour);
  });
  const [level] = building.floors;
  const labels = zoneSpans(style, level).flatMap(([west, east], i) => [
    text(x((west + east) / 2), y(style.depth / 2) - 2, 20, level.zones[i]),
    text(
      x((west + east) / 2),
      y(style.depth / 2) + 19,
      14,
      `${Math.round((east - west) * (style.depth - 0.7))} m²`,
    ),
  ]);
  const north = `<path d="M1225 50l11 36-11-9-11 9z" fill="${ink}"/>${text(1225, 42, 15, 'N')}`;
  return sheet(building, 'ground floor plan', scale, [...shapes, ...labels, north]);
}

export function southElevation(building: Description, { elements }: Design): Promise<Buffer> {
  const faces = allFaces(
    elements.filter(({ type, name }) => type !== 'Landscape' || name === 'Tree'),
  )
    .filter(({ normal }) => normal[1] < -0.01)
    .map((face) => ({ ...face, nearest: spanOf(face.corners, 1)[0] }))
    .sort((a, b) => b.nearest - a.nearest);
  const { scale, y, polygon } = layOut(
    faces.flatMap(({ corners }) => corners),
    2,
  );
  const levels = building.floors.map(
    ({ elevation }) =>
      `<path d="M60 ${y(elevation)}H1220" stroke-dasharray="8 6" opacity=".5"/>${text(66, y(elevation) - 5, 13, `+${elevation.toFixed(2)}`, 'start')}`,
  );
  // Each piece is outlined in its own colour, so that a wall reads as one surface.
  const shapes = faces.map(
    ({ corners, finish }) => `<g stroke="${finish.colour}">${polygon(corners, finish.colour)}</g>`,
  );
  const sky = `<path d="M60 30H1220V${y(-0.3)}H60z" fill="#d3e3ee" stroke="none"/>`;
  const groundLine = `<path d="M60 ${y(-0.3)}H1220" stroke-width="4"/>`;
  return sheet(building, 'south elevation', scale, [sky, ...levels, ...shapes, groundLine]);
}
