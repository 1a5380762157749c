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
import type { CintooCreateWorkzoneInput } from './inputs.js';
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

  /** Takes the ids of API 1. */
  startImport(params: ProjectPath & { workzoneId: string }): Promise<z.infer<typeof importWire>> {
    return this.http.post(this.routes.connectImport, importWire, { params });
  }
}
