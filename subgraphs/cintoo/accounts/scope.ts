import { unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import { withStats } from '../projects/client.js';
import { ProjectScope } from '../projects/scope.js';
import type { AccountPath } from '../routes.js';
import { type Held, Scope } from '../scope.js';
import type { CintooUser } from '../users/types.js';

export type InAccount<T> = Held<T, AccountScope>;

export class AccountScope extends Scope<AccountPath> {
  private readonly scopes = new Map<string, ProjectScope>();

  readonly subscriptions = this.list(
    'subscription',
    () => this.api.accounts.subscriptions(this.path),
    (id) => this.api.accounts.subscription(this.path, id),
  );

  readonly users = this.list(
    'user',
    () => this.api.users.list(this.path),
    (id) => this.api.users.get(this.path, id),
  );

  readonly roles = this.list(
    'role',
    () => this.api.roles.list(this.path),
    (id) => this.api.roles.get(this.path, id),
  );

  readonly groups = this.list(
    'group',
    () => this.api.groups.list(this.path),
    (id) => this.api.groups.get(this.path, id),
  );

  readonly projects = this.list(
    'project',
    () => this.api.projects.list(this.path),
    (projectId) => this.api.projects.get({ ...this.path, projectId }),
  );

  /** Counting costs Cintoo time, so it is asked to only when the numbers are wanted. */
  readonly countedProjects = this.list(
    'project',
    () => this.api.projects.list(this.path, withStats),
    (projectId) => this.api.projects.get({ ...this.path, projectId }, withStats),
  );

  project(projectId: string): ProjectScope {
    const scope = this.scopes.get(projectId) ?? new ProjectScope(this, projectId);
    this.scopes.set(projectId, scope);
    return scope;
  }

  /** For a link from another record. A plain member may not look users up, and is shown none. */
  user(id: string | null | undefined): Promise<InAccount<CintooUser> | null> {
    return unlessRefused(this.users.find(id), 403);
  }
}
