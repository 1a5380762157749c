import { Refusal } from '../../../platform/errors.js';
import { extensionOf } from '../../../platform/files/file-types.js';

/** The `type` by which REX's viewers know a model. */
export const MODEL_TYPE = 'rex';

const documents = 'pdf txt odt odp ods docx xlsx pptx doc xls ppt'.split(' ');
const media = 'aac aacp flac mp3 mp4 ogg wav webm'.split(' ');
const contents = ['rex', ...documents, ...media];

export function isModelName(name: string): boolean {
  return extensionOf(name) === 'rex';
}

export function modelNameOf(name: string): string {
  return isModelName(name) ? name : `${name}.rex`;
}

/** REX goes by the extension, and takes only those that it lists. */
export function checkContentName(name: string, field: string): void {
  if (contents.includes(extensionOf(name))) return;
  const message = `REX does not take "${name}". It takes only .${contents.join(', .')}.`;
  throw new Refusal('UNSUPPORTED_FORMAT', message, [field]);
}

export function checkThumbnailName(name: string, field: string): void {
  if (['png', 'jpg', 'jpeg'].includes(extensionOf(name))) return;
  const message = `A REX thumbnail must be a .png or a .jpg, which "${name}" is not.`;
  throw new Refusal('UNSUPPORTED_FORMAT', message, [field]);
}
