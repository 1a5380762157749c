export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/**
 * Escapes text for use in an element or between double quotes. Characters that XML cannot hold
 * become U+FFFD. Line ends are left as they are, since lib3mf refuses numeric character references.
 */
export function escapeXml(text: string): string {
  return text
    .replace(/[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu, '\uFFFD')
    .replace(/[&<>"]/g, (letter) => ESCAPES[letter]);
}

const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

/**
 * Replaces entities. A bare `&` is kept, and so is an undefined entity, for which `onUnknown` is
 * called.
 */
export function unescapeXml(text: string, onUnknown: () => void): string {
  return text.replace(/&(#?)(\w+);/g, (entity, isNumber: string, name: string) => {
    const point = isNumber && /^(\d+|x[\da-f]+)$/i.test(name) ? Number(`0${name}`) : NaN;
    const letter =
      point > 0 && point <= 0x10ffff ? String.fromCodePoint(point) : ENTITIES.get(name);
    if (letter === undefined) onUnknown();
    return letter ?? entity;
  });
}
