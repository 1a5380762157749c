import { UserError } from '../../platform/errors/errors.js';
import { sessionsOf } from '../../platform/graph/index.js';
import { lookUp, type Records, recordsIn } from '../../platform/vendor/records.js';
import type { SkipHandler } from '../../platform/vendor/skip-handlers.js';
import { type Unbound, VendorSession } from '../../platform/vendor/session.js';
import type { Source } from '../../platform/vendor/sources.js';
import type { ShapesparkAdapter } from './adapter.js';
import { sceneNamed, ShapesparkApi } from './api.js';
import type { Owner } from './listing.js';
import type { SceneRecord } from './scenes/client.js';
import type { UserRecord } from './users/client.js';
import type { Roster } from './users/roster.js';
import type { ShapesparkUser } from './users/types.js';
import { shapesparkVendor } from './vendor.js';

/** Holds one request's clients for one source. Each mutation in a request gets a new one. */
export class ShapesparkSession extends VendorSession {
  readonly api: ShapesparkApi;
  private knownRoster?: Promise<Roster>;
  private knownUsers?: Promise<Records<Unbound<ShapesparkUser>>>;
  private readonly knownScenes = new Map<string, Promise<Records<SceneRecord>>>();

  constructor(
    readonly source: Source<ShapesparkAdapter>,
    callerId: string,
    onSkipped: SkipHandler,
  ) {
    super(onSkipped);
    this.api = new ShapesparkApi(
      source.adapter.http.forRequest(callerId),
      source.adapter.credentials,
    );
  }

  /** Returns the user that an argument names, or else the configured one. */
  usernameOr(given: string | null | undefined): string {
    const username = given ?? this.source.adapter.settings.defaultUsername;
    if (username !== undefined) return username;
    const message = 'Give "username", since the source\'s configuration names no user.';
    throw new UserError('INVALID_INPUT', message, ['username']);
  }

  async owner(username: string): Promise<Owner> {
    return { username, key: (await this.roster()).keyOf(username) };
  }

  /** The result is kept for the request, so that a rejected token is tried only once. */
  scenesOf(username: string): Promise<Records<SceneRecord>> {
    const scenes = this.knownScenes.get(username) ?? this.api.scenesOf(username);
    this.knownScenes.set(username, scenes);
    return scenes;
  }

  async sceneOf(username: string, name: string): Promise<SceneRecord | undefined> {
    return sceneNamed(await this.scenesOf(username), name);
  }

  allUsers(): Promise<Records<Unbound<ShapesparkUser>>> {
    return (this.knownUsers ??= this.loadUsers());
  }

  /** Shapespark has no route for one user. */
  async user(username: string): Promise<ShapesparkUser | null> {
    const user = lookUp(
      await this.allUsers(),
      (each) => each.username === username,
      (record) => record.mayHave('username', username),
    );
    return this.bind(user);
  }

  private roster(): Promise<Roster> {
    return (this.knownRoster ??= this.source.adapter.roster.read());
  }

  private async loadUsers(): Promise<Records<Unbound<ShapesparkUser>>> {
    const { hasAdmin } = this.api.credentials;
    const roster = await this.roster();
    const users = new Map<string, Unbound<ShapesparkUser>>();
    const { items: managed, skipped } = hasAdmin
      ? await this.api.users.list()
      : recordsIn<UserRecord>([]);
    for (const { active, plan, ...user } of managed) {
      const hasToken = roster.tokenOf(user.username) !== undefined;
      users.set(user.username, {
        ...user,
        isActive: active,
        planName: plan,
        hasToken,
      });
    }
    for (const username of roster.tokenHolders.filter((holder) => !users.has(holder))) {
      if (skipped.some((record) => record.at('username') === username)) continue;
      // The token belongs to another client's user or to a deleted one. Only the former is in the
      // index.
      if (hasAdmin && !(await this.source.index.get('Project', roster.keyOf(username)))) continue;
      users.set(username, { username, hasToken: true });
    }
    return { items: [...users.values()], skipped };
  }
}

export const sessions = sessionsOf(shapesparkVendor, (...args) => new ShapesparkSession(...args));
