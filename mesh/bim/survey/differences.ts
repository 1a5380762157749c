import { compareGeometry } from './compare-geometry.js';
import { haveSameProperties } from './digests.js';
import { readFingerprint } from './fingerprint.js';

export type ElementAspect = 'SHAPE' | 'PLACEMENT' | 'PROPERTIES' | 'NAME' | 'TYPE' | 'STOREY';

/**
 * Lists what differs between two versions of an element, given their fingerprints. Fingerprints
 * that are not equal may differ only by noise, and then the list is empty.
 */
export function differencesOf(before: string, after: string): ElementAspect[] {
  const [a, b] = [readFingerprint(before), readFingerprint(after)];
  const { isReshaped, isMoved } = compareGeometry(a, b);
  const aspects: [ElementAspect, boolean][] = [
    ['SHAPE', isReshaped],
    ['PLACEMENT', isMoved],
    ['PROPERTIES', !haveSameProperties(a.properties, b.properties)],
    ['NAME', a.name !== b.name],
    ['TYPE', a.type !== b.type],
    ['STOREY', a.storey !== b.storey],
  ];
  return aspects.filter(([, differs]) => differs).map(([aspect]) => aspect);
}
