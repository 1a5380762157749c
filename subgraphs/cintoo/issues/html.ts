// Cintoo keeps descriptions and comments as HTML, and the unified graph as plain text. Its own
// `descriptionText` is not used in their place, since nothing says what it does to line breaks.
import { escapeUTF8 } from 'entities';
import { Parser } from 'htmlparser2';

const unseen = /^(script|style)$/;
const blocks = /^(p|div|h[1-6]|ul|ol|li|blockquote|pre|hr|table|tr)$/;
const cells = /^t[dh]$/;

/** Each block becomes a line. `textOf(htmlOf(text))` is `text` again. */
export function textOf(html: string): string {
  const lines = [''];
  const add = (text: string): void => void (lines[lines.length - 1] += text);
  let isSeen = true;
  new Parser({
    onopentagname(name) {
      isSeen = !unseen.test(name);
      if (blocks.test(name)) lines.push('');
      else if (cells.test(name)) add(' ');
      else if (name === 'br') add('\n');
    },
    ontext(text) {
      if (isSeen) add(text);
    },
    onclosetag(name) {
      isSeen = true;
      if (blocks.test(name)) lines.push('');
    },
  }).end(html);
  return lines.flatMap((line) => line.trim() || []).join('\n');
}

export function htmlOf(text: string): string {
  return text && `<p>${escapeUTF8(text).replaceAll('\n', '<br>')}</p>`;
}
