import type { Download } from '../../../platform/files/content.js';
import type { InputFields } from '../../../platform/graph/index.js';
import type { OpenOptions } from '../../../platform/vendor/adapter.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import type { Records } from '../../../platform/vendor/records.js';
import { unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import { paramsOf } from '../hal/ids.js';
import { multipartOf, type Upload } from '../hal/upload.js';
import { type Identified, listWire, type Search, searchesWire } from '../hal/wire.js';
import type { RexCreateFileInput } from './inputs.js';
import type { FileRecord } from './types.js';
import { fileExcerpt, fileWire } from './wire.js';

export type FileFields = InputFields<RexCreateFileInput, 'projectId' | 'referenceId'> &
  Pick<FileRecord, 'dataTransformation'>;

const list = listWire('projectFiles', fileExcerpt);

/** The download from here is inferred: REX documents only the link's name. */
const THUMBNAIL = '/projectFiles/{id}/thumbnail';

export class FilesClient {
  constructor(private readonly http: VendorHttp) {}

  get(id: string): Promise<FileRecord | null> {
    return this.http.find('/projectFiles/{id}', fileWire, paramsOf(id));
  }

  byUrn(urn: string): Promise<FileRecord | null> {
    return this.http.find('/projectFiles/search/findByUrn', fileWire, { query: { urn } });
  }

  byName(project: Identified, name: string): Promise<FileRecord | null> {
    const query = { project: project.self, name };
    return this.http.find('/projectFiles/search/findByProjectAndName', fileWire, { query });
  }

  inProject(projectId: string): Promise<Records<FileRecord>> {
    return this.http.get('/projects/{id}/projectFiles', list, paramsOf(projectId));
  }

  attachedTo(referenceId: string): Promise<Records<FileRecord>> {
    return this.http.get('/rexReferences/{id}/projectFiles', list, paramsOf(referenceId));
  }

  searches(): Promise<Search[]> {
    return this.http.get('/projectFiles/search/', searchesWire);
  }

  create(project: Identified, fields: FileFields, reference?: Identified): Promise<FileRecord> {
    const json = { ...fields, project: project.self, rexReference: reference?.self };
    return this.http.post('/projectFiles', fileWire, { json });
  }

  update(id: string, json: Partial<FileFields>): Promise<FileRecord> {
    return this.http.patch('/projectFiles/{id}', fileWire, { ...paramsOf(id), json });
  }

  async delete(id: string): Promise<void> {
    await this.http.send('DELETE', '/projectFiles/{id}', paramsOf(id));
  }

  async upload(id: string, upload: Upload): Promise<void> {
    const options = { ...paramsOf(id), ...multipartOf(upload) };
    await this.http.send('POST', '/projectFiles/{id}/file', options);
  }

  download(id: string, contentHash: string | null, options: OpenOptions): Promise<Download> {
    const query = { contentHash };
    return this.http.download('/projectFiles/{id}/file', { ...paramsOf(id), query, ...options });
  }

  /** Asks for the first byte, since only a download is sure to give the content's type. */
  async mediaTypeOf(id: string, contentHash: string | null): Promise<string | undefined> {
    const download = this.download(id, contentHash, { range: { start: 0, end: 0 } });
    // An empty file has no first byte.
    const first = await unlessRefused(download, 416);
    first?.body.destroy();
    return first?.mediaType;
  }

  async uploadThumbnail(id: string, upload: Upload): Promise<void> {
    await this.http.send('POST', THUMBNAIL, { ...paramsOf(id), ...multipartOf(upload) });
  }

  downloadThumbnail(id: string, options: OpenOptions): Promise<Download> {
    return this.http.download(THUMBNAIL, { ...paramsOf(id), ...options });
  }
}
