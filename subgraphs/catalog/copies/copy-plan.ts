import { z } from 'zod';
import { formatList, formats, type MeshFormat, stemOf, withoutGzip } from '../../../mesh/files.js';
import type { MeshOptions } from '../../../mesh/options.js';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound, UserError } from '../../../platform/errors/errors.js';
import { baseNameOf, folderPath, plainName } from '../../../platform/files/file-names.js';
import { extensionOf, mediaTypeOf } from '../../../platform/files/file-types.js';
import type { Files } from '../../../platform/files/files.js';
import { checkedOptions } from '../../../platform/graph/index.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import {
  type AssetItem,
  type FileItem,
  pathIn,
  type ProjectItem,
} from '../../../platform/index/items.js';
import {
  meshFormatOf,
  readFormatOf,
  modelFilesOf,
  type ModelIds,
} from '../../../platform/mesh-pool/model-input.js';
import type { Services } from '../../../platform/services.js';
import type { Source } from '../../../platform/vendor/sources.js';
import { checkMayChange } from '../assets/asset-writes.js';
import { unsupported } from '../capabilities.js';

export enum OnConflict {
  FAIL = 'FAIL',
  KEEP_BOTH = 'KEEP_BOTH',
  REPLACE = 'REPLACE',
}

export interface CopyRequest extends ModelIds {
  projectId: string;
  assetId?: string | null;
  path?: string[] | null;
  name?: string | null;
  convertTo?: MeshFormat | null;
  options?: Record<string, unknown> | null;
  onConflict?: OnConflict | null;
  keepUpdated?: boolean | null;
}

export interface CopyPlan {
  file: FileItem;
  companions: FileItem[];
  source: Source;
  project: ProjectItem;
  asset?: AssetItem;
  path: string[];
  /** The name has no extension if the file is to be converted, since converting adds one. */
  name: string;
  format?: MeshFormat;
  options: MeshOptions;
  onConflict?: OnConflict;
}

const place = z.object({ name: plainName.nullish(), path: folderPath.nullish() });

/** Checks a copy before it is queued, and again, under the grant as it then is, when it runs. */
export async function planCopy(
  { sources, files }: Pick<Services, 'sources' | 'files'>,
  catalog: CatalogView,
  request: CopyRequest,
): Promise<CopyPlan> {
  const { name, path } = checkInput(place, request);
  const { file, companions } = await modelFilesOf(catalog, request);
  const project = await catalog.get('Project', request.projectId);
  if (!project) throw notFound('project', ['projectId']);
  const source = sources.get(project.source);
  if (!source.adapter.putFile) throw unsupported(source, 'store a file', 'projectId');

  const asset = await catalog.get('Asset', request.assetId);
  if (request.assetId != null) {
    if (!source.adapter.keepsVersions)
      throw unsupported(source, 'add a version to an asset', 'assetId');
    if (!asset?.projectIds.includes(project.id))
      throw notFound('asset in that project', ['assetId']);
    await checkMayChange(catalog, asset, 'assetId');
  }
  const { format, options } = conversionFor(files, source, file, request);
  return {
    ...{ file, companions, source, project, format, options },
    onConflict: conflictRuleFor(source, request),
    asset: asset ?? undefined,
    path: asset ? folderOfVersion(asset, project, path) : (path ?? []),
    name: nameFor(name ?? baseNameOf(file.name), file, format),
  };
}

/** Returns the name that the copy will have at the vendor. */
export function fileNameOf({ name, format, options }: CopyPlan): string {
  if (!format) return name;
  const { extensions } = formats[format];
  const written = extensions.includes(`.${extensionOf(name)}`) ? name : name + extensions[0];
  return options.zip ? `${stemOf(written)}.zip` : written;
}

function conflictRuleFor(
  source: Source,
  { onConflict, assetId }: CopyRequest,
): OnConflict | undefined {
  if (onConflict === OnConflict.REPLACE && !source.adapter.replacesContent)
    throw unsupported(source, "replace a file's content", 'onConflict');
  if (assetId == null) return onConflict ?? undefined;
  if (!onConflict || onConflict === OnConflict.REPLACE) return undefined;
  const message = `"assetId" asks for a new version of that asset, which ${onConflict} rules out. Leave out one of them.`;
  throw new UserError('INVALID_INPUT', message, ['onConflict']);
}

/** A model that is given options, and needs no other format, is written again in its own. */
export function conversionFor(
  files: Files,
  source: Source,
  file: FileItem,
  { convertTo, options: given }: Pick<CopyRequest, 'convertTo' | 'options'>,
): Pick<CopyPlan, 'format' | 'options'> {
  const needed = formatFor(files, source, file, convertTo);
  if (Object.values(given ?? {}).every((value) => value == null))
    return { format: needed, options: {} };
  const format = needed ?? meshFormatOf(file);
  if (!formatList.some((support) => support.format === format && support.write) || !format) {
    const message = `Options apply to a conversion, and "${file.name}" is in no format that can be written. For a model, give "convertTo".`;
    throw new UserError('INVALID_INPUT', message, ['options']);
  }
  const options = checkedOptions({ format, options: given });
  if (options.zip && source.adapter.modelFormat) {
    const message = `${source.vendor.title} does not take a model in a zip.`;
    throw new UserError('NOT_SUPPORTED', message, ['options', 'zip']);
  }
  return { format, options };
}

/** A new version lies where its asset does, so a `path` can only agree with that. */
function folderOfVersion(
  asset: AssetItem,
  project: ProjectItem,
  asked?: string[] | null,
): string[] {
  const own = pathIn(asset, new Set([project.id]));
  if (!asked || asked.join('/').normalize() === own.join('/').normalize()) return own;
  const where = own.length > 0 ? `in "${own.join('/')}"` : "at the project's top";
  const message = `A new version stays where its asset is, ${where}. Leave out "path", or leave out "assetId" to make a new asset there.`;
  throw new UserError('INVALID_INPUT', message, ['path']);
}

function formatFor(
  files: Files,
  { adapter, vendor }: Source,
  file: FileItem,
  asked?: MeshFormat | null,
): MeshFormat | undefined {
  const only = formatList.find(({ format }) => format === adapter.modelFormat);
  const rule = `${vendor.title} takes models as ${only?.label} only`;
  if (asked) {
    const { label, write } = formatList.filter(({ format }) => format === asked)[0];
    if (!write)
      throw new UserError('NOT_SUPPORTED', `${label} can be read, but not written.`, ['convertTo']);
    if (only && asked !== only.format)
      throw new UserError('NOT_SUPPORTED', `${rule}.`, ['convertTo']);
    return asked;
  }
  const own = meshFormatOf(file);
  if (!only || own === only.format) return undefined;
  if (readFormatOf(file) || extensionOf(file.name) === 'zip') return only.format;
  if (file.kind !== 'MODEL' && file.kind !== 'POINT_CLOUD') return undefined;
  const message = `${rule}, and "${file.name}" is in no format that can be converted.`;
  throw new UserError('NOT_SUPPORTED', files.withAdvice(message, [file]), ['fileId']);
}

/** Vendors tell a file's type by its extension, so the name must end in the right one. */
export function nameFor(name: string, file: FileItem, format?: MeshFormat): string {
  if (format) return mediaTypeOf(name) ? withoutGzip(name).replace(/\.[^.]*$/, '') : name;
  const extension = extensionOf(file.name);
  const type = mediaTypeOf(name);
  // An extension with the same media type will do, as .jpg does for .jpeg. The `application/` types
  // are too coarse for this.
  const isSynonym = type === mediaTypeOf(file.name) && type?.startsWith('application/') === false;
  return !extension || extensionOf(name) === extension || isSynonym ? name : `${name}.${extension}`;
}
