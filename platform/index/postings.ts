// An item's postings are what it is found by: its search words, its terms and its folders.
import { hash } from 'node:crypto';
import { extensionOf } from '../files/file-types.js';
import { assetOf, type Entry, searchTextsOf } from './entries.js';
import { indexWords } from './folding.js';
import { type AssetFolder, foldersOf } from './folder-paths.js';

/** An exact value that a list can be filtered by. */
export interface Term {
  field: 'extension' | 'metadata' | 'parent';
  /** This is the name of the metadata, and empty for the other fields. */
  name: string;
  value: string;
}

/** One row of the search index. */
export interface WordsRow {
  key: number;
  words: string[];
}

export interface Postings {
  /**
   * The words of an item that is in one folder or none. An item in several has a row of words for
   * each folder instead, so that no caller finds it by the folders of a project that it cannot see.
   */
  words?: string[];
  terms: Term[];
  folders: (AssetFolder & { words?: WordsRow })[];
}

/** `nextKey` gives a number that no item and no row of words has had. */
export function postingsOf(entry: Entry, nextKey: () => number): Postings | undefined {
  if (!entry.isListed) return undefined;
  const [asset, texts, terms] = [assetOf(entry), searchTextsOf(entry), termsOf(entry)];
  const folders = asset ? foldersOf(asset) : [];
  const wordsWith = (names: string[] = []): string[] => indexWords([...texts, ...names]);
  if (folders.length < 2) return { words: wordsWith(folders.at(0)?.names), terms, folders };
  return {
    terms,
    folders: folders.map((folder) => ({
      ...folder,
      words: { key: nextKey(), words: wordsWith(folder.names) },
    })),
  };
}

/** Returns the list of the search index that holds the rows for single folders of a list's items. */
export function folderWordsList(list: number): number {
  return list + 100;
}

/** A term is indexed by 52 bits of its digest, since a value may be of any length. */
export function numberOfTerm(list: number, { field, name, value }: Term): number {
  const text = [list, field, termText(name), termText(value)].join('\0');
  return parseInt(hash('sha256', text).slice(0, 13), 16);
}

/** Gives a text one Unicode form, and only characters that every database stores. */
export function termText(text: string): string {
  return text.normalize().replace(/[\0\p{Cs}]/gu, '\ufffd');
}

function termsOf(entry: Entry): Term[] {
  const { item, fileName = '' } = entry;
  if (item.type === 'Scene') {
    return item.parentId ? [{ field: 'parent', name: '', value: item.parentId }] : [];
  }
  const terms = (assetOf(entry)?.metadata ?? []).flatMap(({ name, values }) =>
    values.map((value): Term => ({ field: 'metadata', name, value })),
  );
  const extension = extensionOf(item.type === 'File' ? item.name : fileName);
  if (extension) terms.push({ field: 'extension', name: '', value: extension });
  return terms;
}
