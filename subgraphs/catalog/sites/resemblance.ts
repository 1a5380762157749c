import { indexWords } from '../../../platform/index/folding.js';
import type { ProjectItem } from '../../../platform/index/items.js';

type Location = NonNullable<ProjectItem['location']>;

const EARTH_RADIUS_M = 6_371_000;

/** Compares names by their words, giving rare words more weight than those that many names have. */
export class NameComparer {
  private readonly counts = new Map<string, number>();
  private readonly words = new Map<string, string[]>();

  constructor(private readonly names: readonly string[]) {
    for (const word of names.flatMap((name) => this.wordsOf(name))) {
      this.counts.set(word, (this.counts.get(word) ?? 0) + 1);
    }
  }

  /**
   * Returns a score from 0 to 1. It mostly measures how much of one name is in the other, as
   * vendors' names add words.
   */
  similarity(a: string, b: string): number {
    const [left, right] = [this.wordsOf(a), this.wordsOf(b)];
    const shared = this.weigh(left.filter((word) => right.some((other) => areAlike(word, other))));
    if (shared === 0) return 0;
    const weights = [this.weigh(left), this.weigh(right)];
    const score = (0.7 * shared) / Math.min(...weights) + (0.3 * shared) / Math.max(...weights);
    return Math.min(score, 1);
  }

  private weigh(words: string[]): number {
    const weightOf = (word: string): number =>
      Math.log(1 + this.names.length / (this.counts.get(word) ?? 1));
    return words.reduce((sum, word) => sum + weightOf(word), 0);
  }

  private wordsOf(name: string): string[] {
    const words = this.words.get(name) ?? indexWords([name]);
    this.words.set(name, words);
    return words;
  }
}

/**
 * Words are alike if they are equal, or long and one letter apart, as "harbor" and "harbour" are.
 * Numbers must be equal.
 */
function areAlike(a: string, b: string): boolean {
  if (a === b) return true;
  const [short, long] = a.length <= b.length ? [a, b] : [b, a];
  if (short.length < 5 || long.length - short.length > 1 || /\d/.test(a + b)) return false;
  let same = 0;
  while (short[same] === long[same]) same++;
  return long.slice(same + 1) === short.slice(short.length === long.length ? same + 1 : same);
}

/** Measures along the Earth's surface, by the haversine formula. */
export function metresBetween(a: Location, b: Location): number {
  const radians = Math.PI / 180;
  const haversine = (degrees: number): number => Math.sin((degrees * radians) / 2) ** 2;
  const narrowing = Math.cos(a.latitude * radians) * Math.cos(b.latitude * radians);
  const sum = haversine(b.latitude - a.latitude) + narrowing * haversine(b.longitude - a.longitude);
  return 2 * EARTH_RADIUS_M * Math.asin(Math.sqrt(Math.min(sum, 1)));
}
