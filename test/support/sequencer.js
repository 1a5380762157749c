import Sequencer from '@jest/test-sequencer';

/**
 * With no times from an earlier run, Jest starts with the largest files. Our longest are the
 * smallest, which only import others, and one of them would run on alone at the end.
 */
export default class LongestFirst extends Sequencer {
  sort(tests) {
    const sorted = super.sort(tests);
    return sorted.some(({ duration }) => duration) ? sorted : sorted.reverse();
  }
}
