import { z } from 'zod';
import type { Download } from '../../../platform/files/content.js';
import type { InputFields } from '../../../platform/graph/index.js';
import type { OpenOptions } from '../../../platform/vendor/adapter.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import type { RequestOptions } from '../../../platform/vendor/request.js';
import { type BoundingBox, cornersOf } from '../hal/bounding-box.js';
import { paramsOf } from '../hal/ids.js';
import { PagedList, pageWire } from '../hal/paged-list.js';
import { multipartOf, type Upload } from '../hal/upload.js';
import { type Search, searchesWire } from '../hal/wire.js';
import type { RexProjectFilter } from './args.js';
import type { RexCreateProjectInput } from './inputs.js';
import type { ProjectRecord } from './types.js';
import { projectExcerpt, projectWire } from './wire.js';

export type ProjectList = PagedList<ProjectRecord>;

type ProjectFields = InputFields<RexCreateProjectInput> & { ownerId: string };

const pages = pageWire('projects', projectExcerpt);

/** The download from here is inferred: REX documents only the link's name. */
const THUMBNAIL = '/projects/{id}/thumbnail';

export class ProjectsClient {
  constructor(private readonly http: VendorHttp) {}

  get(id: string): Promise<ProjectRecord | null> {
    return this.http.find('/projects/{id}', projectWire, paramsOf(id));
  }

  byUrn(urn: string): Promise<ProjectRecord | null> {
    return this.http.find('/projects/search/findByUrn', projectWire, { query: { urn } });
  }

  byName(name: string, owner: string): Promise<ProjectRecord | null> {
    const query = { name, owner };
    return this.http.find('/projects/search/findByNameAndOwner', projectWire, { query });
  }

  ofFile(fileId: string): Promise<ProjectRecord | null> {
    return this.http.find('/projectFiles/{id}/project', projectWire, paramsOf(fileId));
  }

  ofReference(referenceId: string): Promise<ProjectRecord | null> {
    return this.http.find('/rexReferences/{id}/project', projectWire, paramsOf(referenceId));
  }

  list(): ProjectList {
    return this.paged('/projects');
  }

  ownedBy(owner: string): ProjectList {
    return this.paged('/projects/search/findAllByOwner', { owner });
  }

  readableBy(aclUser: string, includeWritePermitted: boolean): ProjectList {
    return this.paged('/projects/search/findAllReadPermitted', { aclUser, includeWritePermitted });
  }

  writableBy(aclUser: string): ProjectList {
    return this.paged('/projects/search/findAllWritePermitted', { aclUser });
  }

  public(): ProjectList {
    return this.paged('/projects/search/findAllPublic');
  }

  favoritesOf(owner: string): ProjectList {
    return this.paged('/projects/search/findAllFavorite', { owner });
  }

  /**
   * If none of `owned`, `readShared` and `writeShared` is true, it asks for all three, as REX's own
   * client does.
   */
  filtered(user: string, filter?: RexProjectFilter | null): ProjectList {
    const { owned, readShared, writeShared, favorite, hidden } = filter ?? {};
    const wantsAll = !owned && !readShared && !writeShared;
    return this.paged('/projects/search/findAllFiltered', {
      user,
      isOwnedBy: owned ?? wantsAll,
      isReadSharedTo: readShared ?? wantsAll,
      isWriteSharedTo: writeShared ?? wantsAll,
      isFavoriteOf: favorite,
      isHiddenFor: hidden,
    });
  }

  within(box: BoundingBox): ProjectList {
    return this.paged('/projects/search/findAllWithinBoundingBox', cornersOf(box));
  }

  count(owner: string): Promise<number> {
    return this.http.get('/projects/search/countByOwner', z.int(), { query: { owner } });
  }

  searches(): Promise<Search[]> {
    return this.http.get('/projects/search/', searchesWire);
  }

  create({ ownerId, ...fields }: ProjectFields): Promise<ProjectRecord> {
    const json = { ...fields, owner: ownerId };
    return this.http.post('/projects', projectWire, { json });
  }

  update(id: string, { ownerId, ...fields }: Partial<ProjectFields>): Promise<ProjectRecord> {
    const json = { ...fields, owner: ownerId };
    return this.http.patch('/projects/{id}', projectWire, { ...paramsOf(id), json });
  }

  async delete(id: string): Promise<void> {
    await this.http.send('DELETE', '/projects/{id}', paramsOf(id));
  }

  async uploadThumbnail(id: string, upload: Upload): Promise<void> {
    await this.http.send('POST', THUMBNAIL, { ...paramsOf(id), ...multipartOf(upload) });
  }

  downloadThumbnail(id: string, options: OpenOptions): Promise<Download> {
    return this.http.download(THUMBNAIL, { ...paramsOf(id), ...options });
  }

  /** The projection adds dates and totals to each excerpt, where REX knows it. */
  private paged(path: string, query?: RequestOptions['query']): ProjectList {
    return new PagedList(this.http, path, pages, { ...query, projection: 'detailedList' });
  }
}
