import { unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import { NestedSession } from '../nested-session.js';
import { withStats } from '../projects/client.js';
import { ProjectSession } from '../projects/session.js';
import type { AccountPath } from '../routes.js';
import type { CintooUser } from '../users/types.js';

export class AccountSession extends NestedSession<AccountPath> {
  private readonly projectSessions = new Map<string, ProjectSession>();

  readonly subscriptions = this.liveList(
    'subscription',
    () => this.api.accounts.subscriptions(this.path),
    (id) => this.api.accounts.subscription(this.path, id),
  );

  readonly users = this.liveList(
    'user',
    () => this.api.users.list(this.path),
    (id) => this.api.users.get(this.path, id),
  );

  readonly roles = this.liveList(
    'role',
    () => this.api.roles.list(this.path),
    (id) => this.api.roles.get(this.path, id),
  );

  readonly groups = this.liveList(
    'group',
    () => this.api.groups.list(this.path),
    (id) => this.api.groups.get(this.path, id),
  );

  readonly projects = this.liveList(
    'project',
    () => this.api.projects.list(this.path),
    (projectId) => this.api.projects.get({ ...this.path, projectId }),
  );

  /** Counting is slow at Cintoo, so this list is read only when a query selects the numbers. */
  readonly countedProjects = this.liveList(
    'project',
    () => this.api.projects.list(this.path, withStats),
    (projectId) => this.api.projects.get({ ...this.path, projectId }, withStats),
  );

  project(projectId: string): ProjectSession {
    const session = this.projectSessions.get(projectId) ?? new ProjectSession(this, projectId);
    this.projectSessions.set(projectId, session);
    return session;
  }

  /**
   * Finds the user that another record names. It returns null for a plain member, who may not look
   * users up.
   */
  user(id: string | null | undefined): Promise<CintooUser | null> {
    return unlessRefused(this.users.find(id), 403);
  }
}
