import { z } from 'zod';
import type { InputFields } from '../../../platform/graph/index.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { ACCOUNT, type AccountPath, PROJECT, type ProjectPath } from '../routes.js';
import {
  flagOrFalse,
  identity,
  liftModificationInfo,
  listOf,
  modificationInfo,
  optionalText,
  stats,
} from '../wire.js';
import type { CintooCreateProjectInput, CintooUpdateProjectInput } from './inputs.js';
import type { CintooProject } from './types.js';

const projectWire = z
  .object({
    ...identity,
    modificationInfo,
    name: z.string(),
    description: optionalText,
    region: optionalText,
    location: z.object({ lat: z.number().nullish(), lng: z.number().nullish() }).nullish(),
    spatialReference: z.object({ authName: z.string(), code: z.string() }).nullish(),
    coordinatesTransformation: z.unknown().optional(),
    isdemo: flagOrFalse,
    permissions: listOf(z.string()),
    ownerId: optionalText,
    subscriptionId: optionalText,
    coverBlobName: optionalText,
    statsInfo: stats.nullish(),
  })
  .transform(({ isdemo, location: at, ...rest }): Unbound<CintooProject> => ({
    ...liftModificationInfo(rest),
    isDemo: isdemo,
    // Every project has a location, so 0° 0° stands for none.
    location: at?.lat || at?.lng ? { latitude: at.lat ?? 0, longitude: at.lng ?? 0 } : null,
  }));

/** `statsInfo` holds only the numbers that are asked for. */
export const withStats = { countScans: true, countTags: true, countWorkzones: true };
type Counts = Partial<typeof withStats>;

export type NewProject = InputFields<CintooCreateProjectInput, 'accountId'>;
type ProjectChanges = InputFields<CintooUpdateProjectInput, 'projectId'>;

function bodyOf({ location, ...rest }: NewProject | ProjectChanges): object {
  return { ...rest, location: location && { lat: location.latitude, lng: location.longitude } };
}

export class ProjectsClient {
  constructor(private readonly http: VendorHttp) {}

  /** The list includes deleted projects. */
  list(params: AccountPath, query?: Counts): Promise<Records<Unbound<CintooProject>>> {
    return this.http.get(`${ACCOUNT}/projects`, recordsOf(projectWire), { params, query });
  }

  get(params: ProjectPath, query?: Counts): Promise<Unbound<CintooProject>> {
    return this.http.get(PROJECT, projectWire, { params, query });
  }

  create(params: AccountPath, project: NewProject): Promise<Unbound<CintooProject>> {
    return this.http.post(`${ACCOUNT}/projects`, projectWire, { params, json: bodyOf(project) });
  }

  /** A PUT to the same path would erase every field that is left out. */
  update(params: ProjectPath, changes: ProjectChanges): Promise<Unbound<CintooProject>> {
    return this.http.patch(PROJECT, projectWire, { params, json: bodyOf(changes) });
  }

  async delete(params: ProjectPath, query?: { permanent: true }): Promise<void> {
    await this.http.send('DELETE', PROJECT, { params, query });
  }

  restore(params: ProjectPath): Promise<Unbound<CintooProject>> {
    return this.http.put(`${PROJECT}/restore`, projectWire, { params });
  }
}
