import DataLoader from 'dataloader';
import { sessionsOf } from '../../platform/graph/index.js';
import { eachOrError } from '../../platform/vendor/each-or-error.js';
import type { SkipHandler } from '../../platform/vendor/skip-handlers.js';
import { type Unbound, VendorSession } from '../../platform/vendor/session.js';
import type { Source } from '../../platform/vendor/sources.js';
import type { RexAdapter } from './adapter.js';
import { RexApi } from './api.js';
import { kindOf } from './hal/ids.js';
import { ProjectRelations } from './projects/relations.js';
import type { RexProject } from './projects/types.js';
import type { Maybe, RexResource } from './resource.js';
import { rexVendor } from './vendor.js';

/** A page may hold none of the projects wanted, so only one page is read for every so many ids. */
const IDS_FOR_A_PAGE = 3;

/**
 * Holds one request's reads from one source, and merges equal ones. Writes go through `adapter`.
 */
export class RexSession extends VendorSession {
  /** These clients read through the cache. */
  readonly api: RexApi;
  readonly adapter: RexAdapter;

  private readonly projectsById = new DataLoader((ids: readonly string[]) => this.load(ids));
  private readonly wholeRecords = new Map<string, Maybe<Unbound<RexResource>>>();
  private readonly relations = new Map<string, ProjectRelations>();

  constructor(
    readonly source: Source<RexAdapter>,
    callerId: string,
    onSkipped: SkipHandler,
  ) {
    super(onSkipped);
    this.api = new RexApi(source.adapter.api.http.forRequest(callerId), onSkipped);
    this.adapter = source.adapter;
  }

  project(urn: string): Promise<RexProject | null> {
    return this.projectsById.load(urn);
  }

  relationsOf(projectId: string): ProjectRelations {
    const relations = this.relations.get(projectId) ?? new ProjectRelations(this.api, projectId);
    this.relations.set(projectId, relations);
    return relations;
  }

  /** Returns one property of a record. If an excerpt lacks it, the whole record is fetched, once. */
  async fieldOf<T extends RexResource, Name extends keyof T>(
    record: T,
    name: Name,
  ): Maybe<NonNullable<T[Name]>> {
    if (record[name] !== undefined || record.isWhole) return record[name] ?? null;
    const whole = (await this.wholeRecord(record.id)) as T | null;
    return whole?.[name] ?? null;
  }

  /** Returns the user that an argument names, or else the source's own. */
  async userId(given?: string | null): Promise<string> {
    return given ?? this.adapter.userId();
  }

  private wholeRecord(urn: string): Maybe<Unbound<RexResource>> {
    const { projects, files, references } = this.api;
    const clients = { project: projects, 'project-file': files, 'rex-reference': references };
    const whole = this.wholeRecords.get(urn) ?? clients[kindOf(urn)].get(urn);
    this.wholeRecords.set(urn, whole);
    return whole;
  }

  /** REX has no route for several projects by id, but a page of the user's list holds a hundred. */
  private async load(ids: readonly string[]): Promise<(RexProject | null | Error)[]> {
    const maxPages = Math.floor(ids.length / IDS_FOR_A_PAGE);
    const listed =
      maxPages > 0
        ? await this.api.projects
            .filtered(await this.userId())
            .sortedBy('name', 'dateCreated')
            .pick(ids, maxPages)
        : undefined;
    return eachOrError(
      ids.map(async (id) => {
        return this.bind(listed?.get(id) ?? (await this.api.projects.get(id)));
      }),
    );
  }
}

export const sessions = sessionsOf(rexVendor, (...args) => new RexSession(...args));
