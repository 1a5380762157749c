export const RUNS = Number(process.env.FUZZ_RUNS ?? 150);
export const SEED = Number(process.env.FUZZ_SEED ?? 1);

const WORDS = [
  '-1',
  '0',
  '1',
  '3',
  '7',
  '0.5',
  '1e999',
  '1e38',
  '4294967295',
  '99999999999',
  'nan',
  'null',
  '[]',
  '{}',
  '""',
  '',
];

/** Whole numbers below the argument, by xorshift. */
export function randomSource(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return (below: number) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % Math.max(below, 1);
  };
}

export function damage(original: Uint8Array, random: (below: number) => number): Buffer {
  const bytes = Buffer.from(original);
  const at = random(bytes.length);
  const end = Math.min(at + 1 + random(60), bytes.length);
  const replaceOne = (pattern: RegExp, keepLength: boolean) => {
    const text = bytes.toString('latin1');
    const found = [...text.matchAll(pattern)];
    const { index = 0, 0: old = '' } = found[random(found.length)] ?? {};
    const word = WORDS[random(WORDS.length)];
    const fitted = keepLength ? word.padEnd(old.length).slice(0, old.length) : word;
    return Buffer.from(text.slice(0, index) + fitted + text.slice(index + old.length), 'latin1');
  };
  const ways = [
    () => bytes.subarray(0, at),
    () => bytes.fill(random(256), at, Math.min(at + 1, end)),
    () => bytes.fill([0, 0x7f, 0xff][random(3)], at, Math.min(at + 4, end)),
    () => Buffer.concat([bytes.subarray(0, at), bytes.subarray(end)]),
    () => Buffer.concat([bytes.subarray(0, end), bytes.subarray(at)]),
    () => replaceOne(/-?\d[\d.]*/g, false),
    () => replaceOne(/-?\d[\d.]*/g, true),
    () => replaceOne(/"[^"]*"|\[[^[\]]*\]|\{[^{}]*\}/g, random(2) === 0),
  ];
  return ways[random(ways.length)]();
}
