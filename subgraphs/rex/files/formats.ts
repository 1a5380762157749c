import { UserError } from '../../../platform/errors/errors.js';
import { extensionOf, mediaTypeOf } from '../../../platform/files/file-types.js';

/** REX's viewers recognise a model by this `type`. */
export const MODEL_TYPE = 'rex';

const documents = 'pdf txt odt odp ods docx xlsx pptx doc xls ppt'.split(' ');
const media = 'aac aacp flac mp3 mp4 ogg wav webm'.split(' ');
const contents = ['rex', ...documents, ...media];

/** REX accepts these formats, but the platform has no media type for them. */
const rarerMediaTypes: Record<string, string | undefined> = {
  odt: 'application/vnd.oasis.opendocument.text',
  odp: 'application/vnd.oasis.opendocument.presentation',
  ods: 'application/vnd.oasis.opendocument.spreadsheet',
  xls: 'application/vnd.ms-excel',
  ppt: 'application/vnd.ms-powerpoint',
  aac: 'audio/aac',
  aacp: 'audio/aacp',
  flac: 'audio/flac',
};

/** Returns undefined if what follows the last dot names no format, as in "Plan v1.2". */
export function knownExtensionOf(name: string): string | undefined {
  const extension = extensionOf(name);
  return contents.includes(extension) || mediaTypeOf(name) ? extension : undefined;
}

/** Returns the extension of the document or recording that has this media type. */
export function extensionFor(contentType: string | null | undefined): string | undefined {
  const mediaType = contentType?.split(';')[0].trim().toLowerCase();
  if (!mediaType) return undefined;
  return [...documents, ...media].find(
    (extension) => (rarerMediaTypes[extension] ?? mediaTypeOf(`file.${extension}`)) === mediaType,
  );
}

export function withExtension(name: string, extension: string | undefined): string {
  return !extension || extensionOf(name) === extension ? name : `${name}.${extension}`;
}

export function isModelName(name: string): boolean {
  return extensionOf(name) === 'rex';
}

export function modelNameOf(name: string): string {
  return withExtension(name, 'rex');
}

/** REX goes by the extension, and takes only those that it lists. */
export function checkContentName(name: string, field: string): void {
  if (contents.includes(extensionOf(name))) return;
  const message = `REX does not take "${name}". It takes only .${contents.join(', .')}.`;
  throw new UserError('UNSUPPORTED_FORMAT', message, [field]);
}

export function checkThumbnailName(name: string, field: string): void {
  if (['png', 'jpg', 'jpeg'].includes(extensionOf(name))) return;
  const message = `A REX thumbnail must be a .png or a .jpg, which "${name}" is not.`;
  throw new UserError('UNSUPPORTED_FORMAT', message, [field]);
}
