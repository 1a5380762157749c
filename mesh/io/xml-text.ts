export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/**
 * Safe as text or between double quotes. Characters that XML cannot hold become U+FFFD. Line ends
 * are left as they are, since lib3mf refuses numeric character references.
 */
export function escapeXml(text: string): string {
  return text
    .replace(/[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu, '\uFFFD')
    .replace(/[&<>"]/g, (letter) => ESCAPES[letter]);
}

const LETTERS = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

/** A bare `&` stays as it is. So does an entity that XML does not define, of which `onUnknown` hears. */
export function unescapeXml(text: string, onUnknown: () => void): string {
  return text.replace(/&(#?)(\w+);/g, (entity, isNumber: string, name: string) => {
    const point = isNumber && /^(\d+|x[\da-f]+)$/i.test(name) ? Number(`0${name}`) : NaN;
    const letter = point > 0 && point <= 0x10ffff ? String.fromCodePoint(point) : LETTERS.get(name);
    if (letter === undefined) onUnknown();
    return letter ?? entity;
  });
}
