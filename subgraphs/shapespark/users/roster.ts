import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { unique } from '../../../platform/values/collections.js';
import type { SourceTools } from '../../../platform/vendor/adapter.js';

const entry = z.object({
  /**
   * This is the user's key in the index. Shapespark's only id is the username, which can change.
   */
  key: z.string(),
  token: z.string().optional(),
  /**
   * This is the configured token that the entry replaced. If the configuration now has another,
   * that one wins.
   */
  supersedes: z.string().optional(),
  /** Shapespark was asked for this new name, and its answer has not come. */
  askedFor: z.string().optional(),
});
type Entry = z.infer<typeof entry>;

const storedRoster = z.array(z.tuple([z.string(), entry]));
const SECRET_NAME = 'users';

/**
 * Holds what Shapespark will not tell the gateway again about a source's users: their tokens and
 * stable keys.
 */
export class Roster {
  isChanged = false;

  constructor(
    private readonly configured: ReadonlyMap<string, string>,
    readonly entries: Map<string, Entry>,
  ) {}

  keyOf(username: string): string {
    return this.entries.get(username)?.key ?? username;
  }

  /**
   * Returns the current name of the user with this key, or undefined if that user has been deleted.
   */
  usernameOf(key: string): string | undefined {
    return [...this.entries.keys(), key].find((username) => this.keyOf(username) === key);
  }

  tokenOf(username: string): string | undefined {
    const configured = this.configured.get(username);
    const known = this.entries.get(username);
    return configured !== undefined && configured !== known?.supersedes ? configured : known?.token;
  }

  /** Lists the users whose tokens the gateway holds. */
  get tokenHolders(): string[] {
    const usernames = unique([...this.configured.keys(), ...this.entries.keys()]);
    return usernames.filter((username) => this.tokenOf(username) !== undefined);
  }

  setToken(username: string, token: string): void {
    this.set(username, { key: this.keyOf(username), token });
  }

  /** Notes a rename that is about to be asked for or, with no new name, that was refused. */
  expectRename(username: string, askedFor?: string): void {
    this.set(username, { key: this.keyOf(username), token: this.tokenOf(username), askedFor });
  }

  /** Decides, from the users that there are now, each rename whose answer never came. */
  settleRenames(usernames: ReadonlySet<string>): void {
    for (const [username, { askedFor }] of [...this.entries]) {
      if (askedFor === undefined) continue;
      if (usernames.has(askedFor) && !usernames.has(username)) this.rename(username, askedFor);
      // A list that holds neither name has not decided anything.
      else if (usernames.has(username)) this.expectRename(username);
    }
  }

  rename(username: string, newUsername: string): void {
    this.set(newUsername, { key: this.keyOf(username), token: this.tokenOf(username) });
    this.release(username);
  }

  /** Whoever takes the name next is someone else, and must not inherit its ids or site links. */
  release(username: string): void {
    this.set(username, { key: `${username}~${randomUUID()}` });
  }

  private set(username: string, known: Entry): void {
    this.entries.set(username, { ...known, supersedes: this.configured.get(username) });
    this.isChanged = true;
  }
}

/** Keeps the roster, encrypted, as one value: a rename changes two entries or neither. */
export class RosterStore {
  constructor(
    private readonly configured: ReadonlyMap<string, string>,
    private readonly tools: Pick<SourceTools, 'name' | 'secrets' | 'locks'>,
  ) {}

  async read(): Promise<Roster> {
    const entries = await this.tools.secrets.get(SECRET_NAME, storedRoster);
    return new Roster(this.configured, new Map(entries));
  }

  /**
   * While `work` runs, no user is made, renamed or deleted through any gateway process. What it
   * does to the roster is stored even if it goes on to throw.
   */
  hold<T>(work: (roster: Roster) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const run = async (): Promise<T> => {
      const roster = await this.read();
      return work(roster).finally(() => this.save(roster));
    };
    return this.tools.locks.hold(`shapespark-users:${this.tools.name}`, run, signal);
  }

  /** Call it only with the roster that `hold` passes to its callback. */
  async save(roster: Roster): Promise<void> {
    if (roster.isChanged) await this.tools.secrets.set(SECRET_NAME, [...roster.entries]);
    roster.isChanged = false;
  }
}
