import { notFound } from '../../platform/errors/errors.js';
import { sessionsOf } from '../../platform/graph/index.js';
import { mapRecords } from '../../platform/vendor/records.js';
import type { SkipHandler } from '../../platform/vendor/skip-handlers.js';
import { VendorSession } from '../../platform/vendor/session.js';
import type { Source } from '../../platform/vendor/sources.js';
import { errorForUnreadable } from '../../platform/vendor/unreadable.js';
import { onlyAccount } from './accounts/choices.js';
import { AccountSession } from './accounts/session.js';
import type { CintooAccount } from './accounts/types.js';
import type { CintooAdapter } from './adapter.js';
import type { CintooApi } from './api.js';
import type { CintooFormat } from './files/types.js';
import { urnOf } from './ids.js';
import type { CintooRef } from './listings.js';
import { LiveList } from './live-list.js';
import type { ProjectSession } from './projects/session.js';
import type { ProjectPath } from './routes.js';
import { cintooVendor } from './vendor.js';
import { mayBe } from './wire.js';

/** Holds one request's clients and lists for one source. */
export class CintooSession extends VendorSession {
  readonly api: CintooApi;

  private readonly accountSessions = new Map<string, AccountSession>();

  readonly accounts = new LiveList<CintooAccount>('account', {
    all: async () => {
      const accounts = await this.api.accounts.list();
      return mapRecords(accounts, (account) => this.inAccount(account.id).bind(account));
    },
  });

  readonly formats = new LiveList<CintooFormat>('format', {
    all: () => this.api.files.formats(),
  });

  constructor(
    readonly source: Source<CintooAdapter>,
    callerId: string,
    onSkipped: SkipHandler,
  ) {
    super(onSkipped);
    this.api = source.adapter.forRequest(callerId);
  }

  /** Returns the account with this id, or else the only one. */
  async findAccount(id?: string | null): Promise<CintooAccount | null> {
    return id == null ? onlyAccount(await this.accounts.all()) : this.accounts.find(id);
  }

  async account(id?: string | null): Promise<CintooAccount> {
    const account = await this.findAccount(id);
    if (account) return account;
    throw notFound('Cintoo account', ['accountId']);
  }

  /** Callers name a project without its account, which the index knows for every live project. */
  async findProject(id: string): Promise<ProjectSession | null> {
    const projectId = urnOf('project', id);
    const indexed = await this.indexed('Project', projectId);
    if (indexed) return indexed;
    const accounts = await this.accounts.all();
    const possibleMatches = [...accounts.skipped];
    for (const { id: accountId } of accounts.items) {
      // This bypasses the session's own list, which a mutation that follows would leave out of
      // date.
      const { items: projects, skipped } = await this.api.projects.list({ accountId });
      const project = projects.find((each) => each.id === projectId || each.api1Id === id);
      if (project) return this.at({ accountId, projectId: project.id });
      possibleMatches.push(
        ...skipped.filter((record) => mayBe(record, projectId) || mayBe(record, id)),
      );
    }
    if (possibleMatches.length > 0) throw errorForUnreadable(possibleMatches);
    return null;
  }

  async project(id: string): Promise<ProjectSession> {
    const session = await this.findProject(id);
    if (session) return session;
    throw notFound('Cintoo project', ['projectId']);
  }

  /** Returns the session of the project that an item of the index is in. */
  async indexed(type: 'Project' | 'Scene', key: string): Promise<ProjectSession | null> {
    const item = await this.source.index.get(type, key);
    return item && this.at((item.ref as CintooRef).project);
  }

  at({ accountId, projectId }: ProjectPath): ProjectSession {
    return this.inAccount(accountId).project(projectId);
  }

  inAccount(accountId: string): AccountSession {
    const session = this.accountSessions.get(accountId) ?? new AccountSession(this, { accountId });
    this.accountSessions.set(accountId, session);
    return session;
  }
}

export const sessions = sessionsOf(cintooVendor, (...args) => new CintooSession(...args));
