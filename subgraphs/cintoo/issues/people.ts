import { isSourceRefused, unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import type { CintooApi } from '../api.js';
import type { ProjectPath } from '../routes.js';

/** Maps a user's URN to their name. A user who has none is left out. */
export type Names = ReadonlyMap<string, string>;

type Users = Awaited<ReturnType<CintooApi['users']['list']>>;

/** Names the users of one account. It reads their list once, and only when it is asked. */
export class People {
  private ofAccount?: Promise<Names>;

  constructor(private readonly api: CintooApi) {}

  /**
   * A plain member may not list the account's users, but may list a project's. Returns null if
   * Cintoo forbids both.
   */
  async namesIn(project: ProjectPath): Promise<Names | null> {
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

/** People put their address where a name belongs, and partners are given no addresses. */
export function withoutAddresses(name: string): string | undefined {
  const words = name.split(/\s+/).filter((word) => word && !/.[@＠]./.test(word));
  return words.join(' ') || undefined;
}
