// The engine's knowledge of files: which formats exist, how a model names its companions, and how
// both are read from disk. It loads no parser, so the server's own process may import it.
export type { Reference } from './formats/format.js';
export {
  anyFormatOfName,
  detectFormat,
  ENGINE_VERSION,
  formatList,
  formatOfName,
  hasCompanions,
} from './formats/list.js';
export { detectScan } from './formats/detect.js';
export { formats, isScanFormat, type MeshFormat } from './formats/table.js';
export { describeUnread } from './formats/unread.js';
export { detectImageType, hasImageExtension } from './images/image-type.js';
export {
  Companions,
  describeGuess,
  isAnotherModel,
  spellingsOf,
  TEXTURE_FOLDER,
} from './io/companions.js';
export { diskFile, readWhole, readWholeAside, writeAll } from './io/disk.js';
export { extensionOf, lazyFile, type MeshFile, stemOf, UniqueNames } from './io/files.js';
export { withoutGzip } from './io/gzip.js';
export { readText } from './io/text.js';
