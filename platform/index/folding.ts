// Sort keys and search words are made here, not by the database, so that every database agrees.

/** Letters that Unicode does not take apart into a base letter and an accent. */
const wholeLetters: Record<string, string> = {
  ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ð: 'd', þ: 'th', ħ: 'h', ı: 'i', ŧ: 't', ς: 'σ',
}; // prettier-ignore
const wholeLetter = new RegExp(`[${Object.keys(wholeLetters).join('')}]`, 'g');

/** Scripts that put no spaces between words, or join endings on, and so are searched by substring. */
const unspaced = '\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Hangul}\\p{sc=Thai}';
const letter = '[\\p{L}\\p{N}\\p{M}]';
const run = new RegExp(`((?:(?=${letter})[${unspaced}])+)|(?:(?![${unspaced}])${letter})+`, 'gu');
const printableAscii = /^[ -~]*$/;

const MAX_KEY_LENGTH = 200;
const MAX_WORD_LENGTH = 64;

/** Converts text to lower case, without accents. */
function fold(text: string): string {
  if (printableAscii.test(text)) return text.toLowerCase();
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, '')
    .replace(wholeLetter, (whole) => wholeLetters[whole])
    .replace(/[\p{Cc}\p{Cs}]/gu, ' ')
    .normalize('NFC');
}

export function sortKey(name: string): string {
  return clip(fold(name).trim(), MAX_KEY_LENGTH);
}

/** Returns the words by which a search finds these texts. */
export function indexWords(texts: readonly string[]): string[] {
  // A search matches the start of a word, so the pairs cover every character but the last.
  return wordsOf(texts.join(' '), (characters) => [
    ...pairsOf(characters),
    ...characters.slice(-1),
  ]);
}

/** Returns the words that a search needs to find, each at the start of an indexed word. */
export function searchWords(search: string): string[] {
  return wordsOf(search, (characters) =>
    characters.length > 1 ? pairsOf(characters) : characters,
  );
}

function wordsOf(text: string, splitUnspaced: (characters: string[]) => string[]): string[] {
  const words = new Set<string>();
  for (const [word, isUnspaced] of fold(text).matchAll(run)) {
    if (isUnspaced) for (const part of splitUnspaced([...word])) words.add(part);
    else words.add(clip(word, MAX_WORD_LENGTH));
  }
  return [...words];
}

function pairsOf(characters: string[]): string[] {
  return characters.slice(1).map((second, index) => characters[index] + second);
}

export function clip(text: string, length: number): string {
  return text.length <= length ? text : [...text].slice(0, length).join('');
}
