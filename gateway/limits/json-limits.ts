import { ApiError } from '../../platform/errors/errors.js';
import { type Limits, overLimit } from './over-limit.js';

const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from('"\\,:[]{}');
const SPACE = 32;
/** A message has this many levels of nesting above its variables. */
const ENVELOPE = 3;
/** One object may have this many fields. Each pass over a wider one has to sort its fields. */
const MAX_FIELDS = 10_000;

/**
 * Counts the values in a request's JSON without parsing it, since parsing can take thirty times its
 * size in memory and blocks other requests. Invalid JSON passes, for the parser to reject.
 */
export function checkJson(text: string, limits: Limits): void {
  let [values, numbers, depth, isInWord] = [0, 0, 0, false];
  const fieldsAt = new Map<number, number>();
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const wasInWord: boolean = isInWord;
    isInWord = false;
    if (code === COMMA || code <= SPACE) continue;
    if (code === COLON) {
      const fields = (fieldsAt.get(depth) ?? 0) + 1;
      if (fields > MAX_FIELDS) {
        throw new ApiError('QUERY_TOO_COSTLY', `An object has more than ${MAX_FIELDS} fields.`);
      }
      fieldsAt.set(depth, fields);
    } else if (code === QUOTE) {
      values++;
      for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++) {
        if (text.charCodeAt(at) === BACKSLASH) at++;
      }
    } else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      // An empty list takes as much memory as several numbers.
      if (code === OPEN_LIST) numbers += 2;
      else {
        values++;
        fieldsAt.set(depth + 1, 0);
      }
      if (++depth > limits.variableDepth + ENVELOPE) {
        throw overLimit('A variable nests deeper', limits, 'variableDepth');
      }
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) depth--;
    else {
      if (!wasInWord) numbers++;
      isInWord = true;
    }
  }
  if (values > limits.variableValues) {
    throw overLimit('The variables hold more objects and strings', limits, 'variableValues');
  }
  if (numbers > limits.variableNumbers) {
    throw overLimit('The variables hold more numbers and brackets', limits, 'variableNumbers');
  }
}
