import { badRequest } from '../errors.js';

/** A search compares text or numbers. Times are milliseconds since 1970. */
export type Value = string | number;
export type ValueKind = 'text' | 'number' | 'time';
export type ValueTest = (value: Value) => boolean;

const range = /^([[{])\s*(\S+)\s+TO\s+(\S+)\s*([\]}])$/;
const dayOnly = /^\d{4}-\d\d-\d\d$/;
const dayMs = 86_400_000;

export function equalTo(text: string, kind: ValueKind): ValueTest {
  if (kind === 'text') return (value) => value === text;
  const [first, last] = span(text, kind);
  return (value) => Number(value) >= first && Number(value) <= last;
}

/**
 * Reads the Lucene subset seen in `FIELD_MATCHES`: one range, or words and "phrases" with `*`, `?`
 * and backslash escapes. An item matches when each returned test holds for one of its values.
 */
export function parsePattern(pattern: string, kind: ValueKind): ValueTest[] {
  const bounds = range.exec(pattern.trim());
  if (bounds) return [between(bounds, kind)];
  if (pattern === '*') return [() => true];
  if (kind !== 'text') return [equalTo(pattern, kind)];

  const term = /\s*(?:"((?:\\.|[^"\\])*)"|((?:\\.|[^\s"\\[\]{}()^~:/!])+))\s*/suy;
  const tests: ValueTest[] = [];
  do {
    const match = term.exec(pattern);
    if (!match) throw badRequest(`Failed to parse query [${pattern}]`);
    const [, phrase, word] = match as (string | undefined)[];
    tests.push(wholeWords(word ? wildcards(word) : quote(unescape(phrase ?? ''))));
  } while (term.lastIndex < pattern.length);
  return tests;
}

/** Returns one test for each word of `text`, which is taken literally. */
export function parseWords(text: string): ValueTest[] {
  return text
    .trim()
    .split(/\s+/)
    .map((word) => wholeWords(quote(word)));
}

function wholeWords(source: string): ValueTest {
  const expression = new RegExp(`(?<![\\p{L}\\p{N}])${source}(?![\\p{L}\\p{N}])`, 'isu');
  return (value) => expression.test(String(value));
}

function wildcards(word: string): string {
  return word.replace(/\*+|\\?./gsu, (piece) => {
    if (piece.startsWith('*')) return '.*';
    return piece === '?' ? '.' : quote(unescape(piece));
  });
}

const unescape = (text: string): string => text.replace(/\\(.)/gsu, '$1');
const quote = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

function between([, open, low, high, close]: RegExpExecArray, kind: ValueKind): ValueTest {
  const from = low === '*' ? undefined : kind === 'text' ? [low, low] : span(low, kind);
  const to = high === '*' ? undefined : kind === 'text' ? [high, high] : span(high, kind);
  return (value) =>
    (!from || (open === '[' ? value >= from[0] : value > from[1])) &&
    (!to || (close === ']' ? value <= to[1] : value < to[0]));
}

/**
 * Returns the first and last number that `text` stands for: a date with no time is its whole day.
 */
function span(text: string, kind: ValueKind): [number, number] {
  const first = kind === 'time' ? parseTime(unescape(text)) : Number(text);
  if (Number.isNaN(first)) throw badRequest(`Failed to parse ${kind} [${text}]`);
  return [first, dayOnly.test(text) ? first + dayMs - 1 : first];
}

/** Returns `NaN` for anything but ISO 8601, where `Date.parse` alone would guess. */
export function parseTime(text: string): number {
  return /^\d{4}-\d\d-\d\d(T|$)/.test(text) ? Date.parse(text) : NaN;
}
