// Refuses, before any job, a file that the mesh engine is certain to fail on. What only reading the
// whole of a file can show is left to the job.
import { buffer } from 'node:stream/consumers';
import { describeUnread, detectFormat, formatList, formats } from '../../mesh/files.js';
import { UserError } from '../errors/errors.js';
import { extensionOf, mediaTypeOf } from '../files/file-types.js';
import type { Files } from '../files/files.js';
import type { FileItem } from '../index/items.js';
import { meshFormatOf } from './model-input.js';

const HEAD_BYTES = 16_384;

/** These extensions name a wrapping, which may hold a model. */
const wrappings = ['zip', 'gz', 'json', 'xml', 'bin'];

/** `needsFaces` names whatever cannot take a point cloud, such as a vendor or a format. */
export async function checkModel(
  files: Files,
  file: FileItem,
  { needsFaces }: { needsFaces?: string } = {},
): Promise<void> {
  const refusal = (code: string, problem: string): UserError =>
    new UserError(code, files.withAdvice(`"${file.name}" ${problem}.`, [file]), ['fileId']);
  if (file.held && file.size === 0) throw refusal('NO_GEOMETRY', 'is empty');

  const head = await headOf(files, file);
  if (needsFaces && isPointCloud(file, head)) {
    throw refusal('NO_GEOMETRY', `is a point cloud, and ${needsFaces} needs a model with faces`);
  }
  const unread = describeUnread(file.name, head);
  if (unread) throw refusal('UNKNOWN_FORMAT', unread);
  // The engine goes by the bytes first, so a model under a wrong name is still read.
  const format = detectFormat(head);
  if (mayBeModel(file) || (format && !formats[format].writeOnly)) return;
  const labels = formatList.filter(({ read }) => read).map(({ label }) => label);
  throw refusal('UNKNOWN_FORMAT', `is not in a format that we read: ${labels.join(', ')}`);
}

/** A vendor's file is judged by its listing alone, so that a refusal costs no call. */
async function headOf(files: Files, file: FileItem): Promise<Buffer> {
  if (!file.held || !file.size) return Buffer.alloc(0);
  const range = { start: 0, end: Math.min(file.size, HEAD_BYTES) - 1 };
  return buffer((await files.open(file, { range })).body);
}

function mayBeModel(file: FileItem): boolean {
  const isKnownType = mediaTypeOf(file.name) !== undefined;
  return meshFormatOf(file) !== null || !isKnownType || wrappings.includes(extensionOf(file.name));
}

/** PLY holds either a mesh or a cloud, and its header says which. */
function isPointCloud(file: FileItem, head: Buffer): boolean {
  const header = /^\s*ply\s[^]*?^end_header/m.exec(head.toString('latin1'))?.[0];
  if (!header || detectFormat(head) !== 'PLY') return file.kind === 'POINT_CLOUD';
  return !/^\s*element\s+(face|tristrips)\s+0*[1-9]/im.test(header);
}
