import { z } from 'zod';
import type { InputFields } from '../../../platform/graph/index.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { type InferredRoutes, PROJECT, type ProjectPath } from '../routes.js';
import {
  identity,
  liftModificationInfo,
  listOf,
  modificationInfo,
  optionalText,
  stats,
} from '../wire.js';
import type { CintooCreateWorkzoneInput, workzoneCopy } from './inputs.js';
import type { CintooWorkzone } from './types.js';

const workzoneWire = z
  .object({
    ...identity,
    modificationInfo,
    name: z.string(),
    description: optionalText,
    parentId: optionalText,
    rootWorkzoneId: optionalText,
    roleIds: listOf(z.string()),
    coverBlobName: optionalText,
    statsInfo: stats.nullish(),
  })
  .transform(({ statsInfo, ...rest }) => ({ ...liftModificationInfo(rest), stats: statsInfo }));

const importWire = z.object({ url: z.string(), slug: z.string() });

export class WorkzonesClient {
  constructor(
    private readonly http: VendorHttp,
    private readonly routes: InferredRoutes,
    /** If it is set, a new project counts against this plan unless another is named. */
    private readonly subscriptionId?: string,
  ) {}

  /** The list is flat, and includes deleted zones. */
  list(params: ProjectPath): Promise<Records<Unbound<CintooWorkzone>>> {
    return this.http.get(`${PROJECT}/workzones`, recordsOf(workzoneWire), { params });
  }

  create(
    params: ProjectPath,
    parentWorkzoneId: string,
    fields: InputFields<CintooCreateWorkzoneInput, 'projectId' | 'parentId'>,
  ): Promise<Unbound<CintooWorkzone>> {
    const json = { ...fields, parentWorkzoneId };
    return this.http.post(`${PROJECT}/workzones`, workzoneWire, { params, json });
  }

  async copy(project: ProjectPath, copy: z.infer<typeof workzoneCopy>): Promise<void> {
    const { workzoneId, name, toProjectId, toWorkzoneId, subscriptionId } = copy;
    const destination = toProjectId
      ? { destinationProject: toProjectId, destinationWorkzone: toWorkzoneId }
      : { destinationSubscription: subscriptionId ?? this.subscriptionId };
    await this.http.send('POST', `${PROJECT}/workzones/{workzoneId}/copy`, {
      params: { ...project, workzoneId },
      json: { destinationName: name, ...destination },
    });
  }

  /** Takes the ids of API 1. */
  startImport(params: ProjectPath & { workzoneId: string }): Promise<z.infer<typeof importWire>> {
    return this.http.post(this.routes.connectImport, importWire, { params });
  }
}
