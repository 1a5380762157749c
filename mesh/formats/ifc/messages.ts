// Turns web-ifc's log into the reason for a warning.
import type { Records } from './records.js';
import { classOfCode } from './schema.js';

/** Matches the web-ifc messages that mean lost geometry. It logs others about valid files too. */
const LOST_GEOMETRY =
  /unsupported|unexpected (?!token|line|style)|invalid|aborted|threw|bad bound/i;

/** Matches the numbers that stand for a record or for a class, and not for a size or a degree. */
const SUBJECT = /(?<=\b(?:type|op|curve|bound|in|parameter|ExpressID|PnIndex|IFC[A-Z]+) )\d+\b/g;

/** Describes the first loss of geometry that the messages tell of, if there is any. */
export function describeLoss(messages: string[], records: Records): string | undefined {
  // web-ifc writes a record's id in some messages, and its own code for a class in others.
  const describe = (digits: string): string => {
    const type = records.typeOf(Number(digits));
    if (type) return `${type} (#${digits})`;
    return classOfCode(Number(digits), records.schema) ?? `#${digits}`;
  };
  return messages.find((message) => LOST_GEOMETRY.test(message))?.replace(SUBJECT, describe);
}
