import { z } from 'zod';
import { auditShape, idWire, link, selfLink, text, whole } from '../hal/wire.js';
import type { ProjectRecord } from './types.js';

export const projectExcerpt = z
  .object({
    ...auditShape,
    name: z.string(),
    owner: z.string(),
    tagLine: text,
    // These three come only with the `detailedList` projection.
    public: z.boolean().nullish(),
    numberOfProjectFiles: z.int().nullish(),
    totalProjectFileSize: z.int().nullish(),
    _embedded: z.object({ rootRexReference: idWire('rex-reference').nullish() }).nullish(),
    _links: z.object({ self: selfLink('project'), 'thumbnail.download': link.optional() }),
  })
  .transform(({ _links, _embedded, owner, ...fields }): ProjectRecord => ({
    ...fields,
    ownerId: owner,
    ..._links.self,
    rootId: _embedded?.rootRexReference,
    hasThumbnail: _links['thumbnail.download'] !== undefined,
  }));

export const projectWire = whole(projectExcerpt);
