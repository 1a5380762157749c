import { notFound } from '../../platform/errors/errors.js';
import { type Context, sessionsOf } from '../../platform/graph/index.js';
import { mapRecords, readable, type Records } from '../../platform/vendor/records.js';
import { type Reporter, toAnswer } from '../../platform/vendor/reporters.js';
import type { Source } from '../../platform/vendor/sources.js';
import { faultOfUnreadable } from '../../platform/vendor/unreadable.js';
import { onlyAccount } from './accounts/choices.js';
import { AccountScope, type InAccount } from './accounts/scope.js';
import type { CintooAccount } from './accounts/types.js';
import type { CintooAdapter } from './adapter.js';
import type { CintooApi } from './api.js';
import type { CintooFormat } from './files/types.js';
import { urnOf } from './ids.js';
import type { CintooRef } from './listings.js';
import { LiveList } from './live-list.js';
import type { ProjectScope } from './projects/scope.js';
import type { ProjectPath } from './routes.js';
import { cintooVendor } from './vendor.js';
import { mayBe } from './wire.js';

/** One request's clients and lists for one source. */
export class CintooSession {
  readonly api: CintooApi;
  readonly report: Reporter;
  private readonly scopes = new Map<string, AccountScope>();

  readonly accounts = new LiveList<InAccount<CintooAccount>>('account', {
    all: async () => {
      const accounts = await this.api.accounts.list();
      return mapRecords(accounts, (account) => this.scopeOf(account.id).hold(account));
    },
  });

  readonly formats = new LiveList<CintooFormat>('format', {
    all: () => this.api.files.formats(),
  });

  constructor(
    readonly source: Source<CintooAdapter>,
    readonly context: Context,
  ) {
    this.api = source.adapter.forRequest(context.caller.id);
    this.report = toAnswer(context);
  }

  /** The account with this id, or else the only one. */
  async findAccount(id?: string | null): Promise<InAccount<CintooAccount> | null> {
    return id == null ? onlyAccount(await this.accounts.all()) : this.accounts.find(id);
  }

  async account(id?: string | null): Promise<InAccount<CintooAccount>> {
    const account = await this.findAccount(id);
    if (account) return account;
    throw notFound('Cintoo account', ['accountId']);
  }

  /** Callers name a project without its account. The index knows that of every live one. */
  async findProject(id: string): Promise<ProjectScope | null> {
    const projectId = urnOf('project', id);
    const indexed = await this.indexed('Project', projectId);
    if (indexed) return indexed;
    const accounts = await this.accounts.all();
    const doubtful = [...accounts.skipped];
    for (const { id: accountId } of accounts.items) {
      // Not through the scope's own list, which a mutation that follows would leave out of date.
      const { items: projects, skipped } = await this.api.projects.list({ accountId });
      const project = projects.find((each) => each.id === projectId || each.api1Id === id);
      if (project) return this.at({ accountId, projectId: project.id });
      doubtful.push(...skipped.filter((record) => mayBe(record, projectId) || mayBe(record, id)));
    }
    if (doubtful.length > 0) throw faultOfUnreadable(doubtful);
    return null;
  }

  async project(id: string): Promise<ProjectScope> {
    const scope = await this.findProject(id);
    if (scope) return scope;
    throw notFound('Cintoo project', ['projectId']);
  }

  /** The project that an item of the index is in. */
  async indexed(type: 'Project' | 'Scene', key: string): Promise<ProjectScope | null> {
    const item = await this.source.index.get(type, key);
    return item && this.at((item.ref as CintooRef).project);
  }

  at({ accountId, projectId }: ProjectPath): ProjectScope {
    return this.scopeOf(accountId).project(projectId);
  }

  /** For a list that is no connection. */
  async readable<T>(records: Records<T> | Promise<Records<T>>): Promise<T[]> {
    return readable(await records, this.report);
  }

  scopeOf(accountId: string): AccountScope {
    const scope = this.scopes.get(accountId) ?? new AccountScope(this, { accountId });
    this.scopes.set(accountId, scope);
    return scope;
  }
}

export const sessions = sessionsOf(
  cintooVendor,
  (source, context) => new CintooSession(source, context),
);
