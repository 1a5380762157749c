import DataLoader from 'dataloader';
import { sessionsOf } from '../../platform/graph/index.js';
import type { Source } from '../../platform/vendor/sources.js';
import type { RexAdapter } from './adapter.js';
import { RexApi } from './api.js';
import { RexProject } from './projects/types.js';
import { rexVendor } from './vendor.js';

/** One request's reads from one source, of which equal ones are made once. Writes use `adapter`. */
export class RexSession extends RexApi {
  readonly adapter: RexAdapter;

  // REX has no route for several projects by id, so this only shares one outline among their items.
  private readonly projectsById = new DataLoader(
    async ([id]: readonly string[]) => {
      const project = await this.projects.get(id);
      return [project && new RexProject(this, project)];
    },
    { batch: false },
  );

  constructor(readonly source: Source<RexAdapter>) {
    super(source.adapter.api.http.forRequest());
    this.adapter = source.adapter;
  }

  project(urn: string): Promise<RexProject | null> {
    return this.projectsById.load(urn);
  }

  /** The user that an argument names, or else the source's own. */
  async userId(given?: string | null): Promise<string> {
    return given ?? this.adapter.userId();
  }
}

export const sessions = sessionsOf(rexVendor, (source) => new RexSession(source));
