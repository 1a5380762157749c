import { isSourceRefused, unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import type { CintooApi } from '../api.js';
import type { ProjectPath } from '../routes.js';
import { type Annotation, type Names, namesUsers, withoutAddresses } from './listing.js';

type Users = Awaited<ReturnType<CintooApi['users']['list']>>;

/** Names the users of one account. It reads each list once, and only if an annotation needs it. */
export class People {
  private ofAccount?: Promise<Names>;
  private readonly ofProjects = new Map<string, Promise<Names | null>>();

  constructor(private readonly api: CintooApi) {}

  /** Returns null if Cintoo lets no users be listed. */
  async namesFor(project: ProjectPath, annotations: Annotation[]): Promise<Names | null> {
    if (!annotations.some(namesUsers)) return new Map();
    const names = this.ofProjects.get(project.projectId) ?? this.read(project);
    this.ofProjects.set(project.projectId, names);
    return names;
  }

  /** A plain member may not list the account's users, but may list a project's. */
  private async read(project: ProjectPath): Promise<Names | null> {
    const { accountId } = project;
    try {
      return await (this.ofAccount ??= this.api.users.list({ accountId }).then(namesOf));
    } catch (error) {
      if (!isSourceRefused(error, 403)) throw error;
      return unlessRefused(this.api.members.list(project).then(namesOf), 403);
    }
  }
}

function namesOf({ items }: Users): Names {
  return new Map(
    items.flatMap(({ id, firstName, lastName }) => {
      const name = withoutAddresses(`${firstName ?? ''} ${lastName ?? ''}`);
      return name ? [[id, name]] : [];
    }),
  );
}
