// Follows the references between the records of a STEP file, to find those that cannot be trusted.
import type { RecordIndex } from './record-index.js';

const ZERO = 48;

/**
 * The references between records. Those of record `i` run from `firstReferences[i]` to the next.
 */
export interface Links {
  positions: RecordIndex;
  firstReferences: Uint32Array;
  references: Uint32Array;
  /** Holds the position of each reference's digits in the file. */
  offsets: Uint32Array;
  /** Holds a description for each record that has a huge number. */
  hugeNumbers: Map<number, string>;
}

export const describeAbsent = (id: number): string => `#${id} is used but not defined`;

/**
 * Walks the references depth first, passing damage and huge numbers up to the records that depend
 * on them. A reference that closes a cycle is zeroed, or web-ifc would never return.
 */
export function findDamage(links: Links, bytes: Uint8Array): Map<number, string> {
  const { positions, firstReferences, references, offsets, hugeNumbers } = links;
  const [NEW, OPENED, DONE] = [0, 1, 2];
  const states = new Uint8Array(firstReferences.length - 1);
  const next = firstReferences.slice();
  const damage = new Map<number, string>();
  const path: number[] = [];

  for (let first = 0; first < states.length; first++) {
    if (states[first] === NEW) path.push(first);
    while (path.length > 0) {
      const record = path[path.length - 1];
      const reference = next[record];
      states[record] = OPENED;
      if (reference === firstReferences[record + 1]) {
        states[record] = DONE;
        path.pop();
        continue;
      }
      const target = positions.get(references[reference]);
      if (target !== undefined && states[target] === NEW) {
        path.push(target);
        continue;
      }
      next[record]++;
      const inherited = hugeNumbers.size > 0 && hugeNumbers.get(target ?? -1);
      if (inherited) hugeNumbers.set(record, inherited);
      if (target === undefined) {
        damage.set(record, describeAbsent(references[reference]));
      } else if (states[target] === OPENED) {
        damage.set(record, `#${references[reference]} is defined in terms of itself`);
        for (let at = offsets[reference]; (bytes[at] - ZERO) >>> 0 < 10; at++) bytes[at] = ZERO;
      } else if (damage.size > 0 && damage.has(target)) {
        damage.set(record, damage.get(target) ?? '');
      }
    }
  }
  return damage;
}
