import type { Records } from './records.js';

/**
 * Lists the records that are elements: what is built, and the spaces. An element's index in this
 * list is its feature id, both in the model for viewing and in the graph.
 */
export function listElements(records: Records): number[] {
  const isReal = (id: number): boolean =>
    !records.is(id, 'IfcFeatureElement') && !records.is(id, 'IfcVirtualElement');
  return [...records.all('IfcElement').filter(isReal), ...records.all('IfcSpace')];
}
