// The rules for names that Windows, macOS and Linux all accept. Those of Windows are the strictest:
// https://learn.microsoft.com/windows/win32/fileio/naming-a-file
import { withoutExtension } from '../../../platform/files/file-types.js';

/** The marks that reverse text are here too, since they can disguise an extension. */
const FORBIDDEN = /[<>:"/\\|?*\p{Cc}\p{Cs}\u202A-\u202E\u2066-\u2069]/gu;
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i;
const MAX_BYTES = 255;
const MAX_EXTENSION_LENGTH = 16;

/**
 * Turns any text into the name of one file or folder, and leaves a name that already serves as it
 * is. `mark` goes before the extension.
 */
export function portableName(text: string, mark = ''): string {
  const name = text.replace(FORBIDDEN, '_').replace(DEVICE, '_$&');
  const ending = name.slice(withoutExtension(name).length);
  const extension = ending.length > MAX_EXTENSION_LENGTH ? '' : ending;
  const stem = name.slice(0, name.length - extension.length);
  const fitted = cut(stem, MAX_BYTES - Buffer.byteLength(mark + extension)) + mark + extension;
  // Windows drops a final dot or space. This also disposes of `.` and `..`.
  return fitted.replace(/[. ]$/, '_') || '_';
}

/** Two paths with one key are the same file on a disk that ignores case and Unicode form. */
export function pathKeyOf(path: readonly string[]): string {
  return path.join('/').toLowerCase().toUpperCase().normalize();
}

function cut(text: string, bytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}
