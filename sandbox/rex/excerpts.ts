import { md5Of } from '../kit/index.js';
import type { Call } from './api.js';
import { timestamp } from './errors.js';
import { ownLinks, relationLinks, selfOf, urnOf, type Link, type Position } from './hal.js';
import type { File, Project, Reference } from './records.js';

export interface Excerpt {
  _links: Record<string, Link | undefined>;
  [field: string]: unknown;
}

/** Like every download link, the thumbnail's exists only after an upload. */
function thumbnailLink(self: string, { thumbnail }: Project | File): Excerpt['_links'] {
  return { 'thumbnail.download': thumbnail && { href: `${self}/thumbnail` } };
}

export async function sizeOf({ size, content }: File): Promise<number | null> {
  return size ?? (await content?.bytes())?.length ?? null;
}

export function projectExcerpt(call: Call, project: Project, position: Position): Excerpt {
  const self = selfOf(call, 'projects', project);
  return {
    owner: project.owner,
    name: project.name,
    _links: {
      ...ownLinks(self, 'project', position),
      ...(position !== 'embedded' && thumbnailLink(self, project)),
      ...relationLinks(self, ['rexReferences', 'projectFiles', 'rootRexReference']),
    },
  };
}

export function referenceExcerpt(call: Call, reference: Reference, position: Position): Excerpt {
  const self = selfOf(call, 'rexReferences', reference);
  return {
    rootReference: !reference.parent,
    key: reference.key,
    _links: {
      ...ownLinks(self, 'rexReference', position),
      ...relationLinks(self, ['projectFiles', 'parentReference', 'project', 'childReferences']),
    },
  };
}

export async function fileExcerpt(call: Call, file: File, position: Position): Promise<Excerpt> {
  const self = selfOf(call, 'projectFiles', file);
  const contentHash = file.content ? md5Of(await file.content.bytes()) : null;
  return {
    lastModified: timestamp(file.lastUpdated),
    fileSize: await sizeOf(file),
    name: file.name,
    type: file.type,
    ...(call.state.hasRichFileExcerpts && {
      urn: urnOf('projectFiles', file),
      contentType: file.content?.mediaType ?? null,
      contentHash,
    }),
    _links: {
      ...ownLinks(self, 'projectFile', position),
      ...thumbnailLink(self, file),
      'file.download': file.content && { href: `${self}/file?contentHash=${contentHash}` },
      ...relationLinks(self, ['rexReference', 'project']),
    },
  };
}
