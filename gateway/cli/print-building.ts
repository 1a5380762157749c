import { quote } from '../../mesh/errors.js';
import type { BuildingSummary } from '../../mesh/index.js';
import { count, section } from './print-report.js';
import { printable } from './printable.js';

/** A tower has more storeys than the other lists of a report have rows, and each one matters. */
const MAX_ROWS = 250;

/** Formats the storeys and classes of a building as text for a terminal. */
export function printBuilding(building: BuildingSummary): string {
  const { schema, elementCount, withoutStoreyCount } = building;
  const storeys = building.storeys.map(({ name, elevation, elementCount }) => {
    const place = elevation === null ? '' : ` at ${elevation} m`;
    return `${name ? quote(name) : '(unnamed)'}${place}: ${count(elementCount, 'element')}`;
  });
  const classes = building.classes.map(
    (it) => `${it.ifcType}: ${count(it.elementCount, 'element')}`,
  );
  const outside =
    withoutStoreyCount > 0
      ? `, ${withoutStoreyCount.toLocaleString('en-US')} of them on no storey`
      : '';
  return [
    `Building    ${schema}, ${count(elementCount, 'element')}${outside}`,
    section('Storeys', storeys.map(printable), storeys.length, MAX_ROWS),
    section('Classes', classes.map(printable), classes.length, MAX_ROWS),
  ]
    .filter(Boolean)
    .join('\n\n');
}
