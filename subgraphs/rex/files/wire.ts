import { z } from 'zod';
import { timestamp } from '../../../platform/values/times.js';
import { auditShape, link, selfLink, text, whole } from '../hal/wire.js';
import { poseWire } from '../references/poses.js';
import type { FileRecord } from './types.js';

export const fileExcerpt = z
  .object({
    ...auditShape,
    name: z.string(),
    lastModified: timestamp.nullish(),
    fileSize: z.int().min(0).nullish(),
    contentType: text,
    rexReferenceKey: text,
    dataTransformation: poseWire.nullish(),
    _links: z.object({
      self: selfLink('project-file'),
      'file.download': link.optional(),
      'thumbnail.download': link.optional(),
    }),
  })
  .transform(({ _links, ...fields }): FileRecord => {
    // A download link exists only once something has been uploaded.
    const download = _links['file.download'];
    return {
      ...fields,
      ..._links.self,
      hasContent: download !== undefined,
      contentHash: new URLSearchParams(download?.split('?')[1]).get('contentHash'),
      hasThumbnail: _links['thumbnail.download'] !== undefined,
    };
  });

export const fileWire = whole(fileExcerpt);
