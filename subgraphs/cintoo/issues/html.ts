// Cintoo keeps descriptions and comments as HTML, and the unified graph as plain text. Its own
// `descriptionText` is not used in their place, since nothing says what it does to line breaks.
import { decodeHTML, escapeUTF8 } from 'entities';

/** None of these patterns reads the same text twice, so broken HTML costs no more than sound HTML. */
const unseen = /<!--[^]*?(?:-->|$)|<(script|style)\b[^]*?(?:<\/\1\s*>|$)/gi;
const tag = /<\/?([a-z][a-z0-9]*)(?:[\s/](?:"[^"<]*"|[^<>"])*)?>/gi;

const blocks = /^(p|div|h[1-6]|ul|ol|li|blockquote|pre|hr|table|tr)$/i;
const cells = /^t[dh]$/i;
/** Marks the edge of a block while the tags are removed. HTML cannot hold this character. */
const EDGE = '\0';

/** Each block becomes a line. `textOf(htmlOf(text))` is `text` again. */
export function textOf(html: string): string {
  const marked = html.replace(unseen, '').replace(tag, (_, name: string) => {
    if (blocks.test(name)) return EDGE;
    if (cells.test(name)) return ' ';
    return name.toLowerCase() === 'br' ? '\n' : '';
  });
  const lines = marked.split(EDGE).map((block) => decodeHTML(block).trim());
  return lines.filter(Boolean).join('\n');
}

export function htmlOf(text: string): string {
  return text && `<p>${escapeUTF8(text).replaceAll('\n', '<br>')}</p>`;
}
