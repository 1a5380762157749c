import type { VendorHttp } from '../../../platform/vendor/http.js';
import type { Records } from '../../../platform/vendor/records.js';
import { type BoundingBox, cornersOf } from '../hal/bounding-box.js';
import { paramsOf } from '../hal/ids.js';
import { PagedList, pageWire } from '../hal/paged-list.js';
import { type Identified, listWire, type Search, searchesWire } from '../hal/wire.js';
import { poseOf } from './poses.js';
import type { ReferenceRecord } from './types.js';
import { referenceExcerpt, referenceWire, transformationBody } from './wire.js';

type Transformations = `${'absolute' | 'relative' | 'file'}Transformation`;

export type ReferenceFields = Pick<
  ReferenceRecord,
  'name' | 'type' | 'description' | 'address' | Transformations
>;

export interface NewReference extends ReferenceFields {
  key?: string | null;
  /** A reference without a parent becomes a root. */
  parent?: Identified | null;
  children?: Identified[];
  files?: Identified[];
}

const list = listWire('rexReferences', referenceExcerpt);
const pages = pageWire('rexReferences', referenceExcerpt);

export class ReferencesClient {
  constructor(private readonly http: VendorHttp) {}

  get(id: string): Promise<ReferenceRecord | null> {
    return this.http.find('/rexReferences/{id}', referenceWire, paramsOf(id));
  }

  byUrn(urn: string): Promise<ReferenceRecord | null> {
    return this.http.find('/rexReferences/search/findByUrn', referenceWire, { query: { urn } });
  }

  byKey(key: string): Promise<ReferenceRecord | null> {
    return this.http.find('/rexReferences/search/findByKey', referenceWire, { query: { key } });
  }

  byProjectAndKey(project: Identified, key: string): Promise<ReferenceRecord | null> {
    const query = { project: project.self, key };
    return this.http.find('/rexReferences/search/findByProjectAndKey', referenceWire, { query });
  }

  rootOf(projectId: string): Promise<ReferenceRecord | null> {
    return this.http.find('/projects/{id}/rootRexReference', referenceWire, paramsOf(projectId));
  }

  parentOf(id: string): Promise<ReferenceRecord | null> {
    return this.http.find('/rexReferences/{id}/parentReference', referenceWire, paramsOf(id));
  }

  ofFile(fileId: string): Promise<ReferenceRecord | null> {
    return this.http.find('/projectFiles/{id}/rexReference', referenceWire, paramsOf(fileId));
  }

  childrenOf(id: string): Promise<Records<ReferenceRecord>> {
    return this.http.get('/rexReferences/{id}/childReferences', list, paramsOf(id));
  }

  /** The projection adds names and parents, and so gives the whole tree, where REX knows it. */
  inProject(projectId: string): Promise<Records<ReferenceRecord>> {
    const options = { ...paramsOf(projectId), query: { projection: 'linkedList' } };
    return this.http.get('/projects/{id}/rexReferences', list, options);
  }

  within(project: Identified, box: BoundingBox): PagedList<ReferenceRecord> {
    const path = '/rexReferences/search/findAllByProjectAndAbsolutePositionWithinBoundingBox';
    return new PagedList(this.http, path, pages, { project: project.self, ...cornersOf(box) });
  }

  searches(): Promise<Search[]> {
    return this.http.get('/rexReferences/search/', searchesWire);
  }

  create(project: Identified, reference: NewReference): Promise<ReferenceRecord> {
    const { parent, children, files, key, ...fields } = reference;
    const json = {
      ...bodyOf(fields),
      key: key ?? undefined,
      project: project.self,
      parentReference: parent?.self,
      childReferences: children?.map(({ self }) => self),
      projectFiles: files?.map(({ self }) => self),
    };
    return this.http.post('/rexReferences', referenceWire, { json });
  }

  update(id: string, fields: ReferenceFields): Promise<ReferenceRecord> {
    const options = { ...paramsOf(id), json: bodyOf(fields) };
    return this.http.patch('/rexReferences/{id}', referenceWire, options);
  }

  async delete(id: string): Promise<void> {
    await this.http.send('DELETE', '/rexReferences/{id}', paramsOf(id));
  }
}

/** A placement is sent in both forms, since an installation ignores the one that it lacks. */
function bodyOf(fields: ReferenceFields): object {
  return {
    ...fields,
    absoluteTransformation: transformationBody(fields.absoluteTransformation),
    relativeTransformation: transformationBody(fields.relativeTransformation),
    fileTransformation: transformationBody(fields.fileTransformation),
    localTransformation: poseOf(fields.relativeTransformation),
  };
}
