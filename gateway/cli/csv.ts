// Writes CSV (RFC 4180) that a spreadsheet reads as it was meant.
import { statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { MeshError, quote } from '../../mesh/errors.js';
import { printable } from './printable.js';
import { ResultFiles } from './result-files.js';

export type Cell = string | number | boolean | null | undefined;

/** Without this, Excel reads the file in the system's code page. */
const BYTE_ORDER_MARK = '\uFEFF';
const CHUNK_LENGTH = 1 << 18;
/** Some spreadsheets skip spaces first, and in East Asia they take the full-width signs too. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

/** Throws unless a new file can take the place of whatever is at `path`. */
export function checkTarget(path: string, source: string): void {
  const [target, input] = [path, source].map((it) =>
    statSync(it, { bigint: true, throwIfNoEntry: false }),
  );
  const refuse = (fault: string): never => {
    throw new MeshError('INVALID_OPTION', `Cannot write the CSV to ${quote(path)}: ${fault}.`);
  };
  if (/(^|[\\/])$/.test(path)) refuse('give a file name, or - for standard output');
  if (target && !target.isFile()) refuse('it is a folder or a device, and not a file');
  // Links and case-blind disks give one file many paths.
  if (target && target.dev === input?.dev && target.ino === input.ino) {
    refuse('that would overwrite the model itself');
  }
}

/** Replaces the file once it is whole. A failure or a signal leaves the old one as it was. */
export async function saveCsv(rows: Iterable<Cell[]>, path: string): Promise<void> {
  const files = new ResultFiles(path);
  try {
    for (const chunk of encode(rows)) {
      files.append(Buffer.from(chunk));
      await nextTurn();
    }
    await files.save([{ name: path, bytes: new Uint8Array() }], new Set());
  } finally {
    await files.close();
  }
}

export async function printCsv(rows: Iterable<Cell[]>): Promise<void> {
  const { stdout } = process;
  try {
    await pipeline(encode(rows, stdout.isTTY ? printable : undefined), stdout, { end: false });
  } catch (error) {
    // A reader such as `head` may stop early.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}

function* encode(rows: Iterable<Cell[]>, clean = (line: string): string => line): Iterable<string> {
  let chunk = BYTE_ORDER_MARK;
  for (const row of rows) {
    chunk += `${clean(row.map(formatCell).join(','))}\r\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

/** An apostrophe keeps text from being run as a formula. A negative number needs none. */
function formatCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = FORMULA.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
