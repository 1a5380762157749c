// Cintoo sees one user behind every key, so the gateway signs what it writes, in a closing paragraph
// in italics. A caller's text is escaped, so it can never hold such a paragraph.
import { decodeHTML, escapeUTF8 } from 'entities';
import type { Author } from '../../../platform/vendor/adapter.js';

const deeds = ['Raised', 'Written', 'Edited', 'Resolved', 'Reopened'] as const;
export type Deed = (typeof deeds)[number];

export interface Signature {
  deed: Deed;
  author: Author;
  /** A write that may be sent again is found by this. */
  reference?: string;
}

/** A description or a comment, with its signatures set apart. */
export interface Signed {
  html: string;
  signatures: Signature[];
}

/** An editor that saves the description again may add attributes, or prefer `<i>`. */
const italicParagraph = /<p(?:\s[^<>]*)?><(em|i)>([^<>]{1,2000})<\/\1><\/p>/g;
const wording = new RegExp(
  String.raw`^(${deeds.join('|')}) through Sitegraph by (.*) \(([^\s(),]+)(?:, request ([\w-]+))?\)$`,
);

export function readSigned(stored: string): Signed {
  const signatures: Signature[] = [];
  const html = stored.replace(italicParagraph, (paragraph, _, words: string) => {
    const [, deed, name, id, reference] = wording.exec(decodeHTML(words)) ?? [];
    if (!deed) return paragraph;
    signatures.push({ deed: deed as Deed, author: { id, name }, reference });
    return '';
  });
  return { html, signatures };
}

/** Only an author's latest signature for each deed is written, so that edits do not pile up. */
export function writeSigned({ html, signatures }: Signed): string {
  const latest = new Map<string, Signature>();
  for (const signature of signatures) {
    const key = `${signature.deed} ${signature.author.id}`;
    latest.delete(key);
    latest.set(key, signature);
  }
  return html + [...latest.values()].map(paragraphOf).join('');
}

function paragraphOf({ deed, author, reference }: Signature): string {
  // A token's subject is its name, and may hold anything.
  const name = author.name.replace(/[\s\p{Cc}\p{Bidi_Control}]+/gu, ' ');
  const ids = reference ? `${author.id}, request ${reference}` : author.id;
  return `<p><em>${escapeUTF8(`${deed} through Sitegraph by ${name} (${ids})`)}</em></p>`;
}
