import DataLoader from 'dataloader';
import { sessionsOf } from '../../platform/graph/index.js';
import { eachOrError } from '../../platform/vendor/each-or-error.js';
import { type Reporter, toAnswer } from '../../platform/vendor/reporters.js';
import type { Source } from '../../platform/vendor/sources.js';
import type { RexAdapter } from './adapter.js';
import { RexApi } from './api.js';
import { RexProject } from './projects/types.js';
import { rexVendor } from './vendor.js';

/** A page may hold none of the projects wanted, so one is spent only on so many. */
const IDS_FOR_A_PAGE = 3;

/** One request's reads from one source, of which equal ones are made once. Writes use `adapter`. */
export class RexSession extends RexApi {
  readonly adapter: RexAdapter;

  private readonly projectsById = new DataLoader((ids: readonly string[]) => this.load(ids));

  constructor(
    readonly source: Source<RexAdapter>,
    callerId: string,
    report: Reporter,
  ) {
    super(source.adapter.api.http.forRequest(callerId), report);
    this.adapter = source.adapter;
  }

  project(urn: string): Promise<RexProject | null> {
    return this.projectsById.load(urn);
  }

  /** The user that an argument names, or else the source's own. */
  async userId(given?: string | null): Promise<string> {
    return given ?? this.adapter.userId();
  }

  /** REX has no route for several projects by id, but a page of the user's list holds a hundred. */
  private async load(ids: readonly string[]): Promise<(RexProject | null | Error)[]> {
    const mostPages = Math.floor(ids.length / IDS_FOR_A_PAGE);
    const listed =
      mostPages > 0
        ? await this.projects
            .filtered(await this.userId())
            .sortedBy('name', 'dateCreated')
            .pick(ids, mostPages)
        : undefined;
    return eachOrError(
      ids.map(async (id) => {
        const project = listed?.get(id) ?? (await this.projects.get(id));
        return project && new RexProject(this, project);
      }),
    );
  }
}

export const sessions = sessionsOf(
  rexVendor,
  (source, context) => new RexSession(source, context.caller.id, toAnswer(context)),
);
