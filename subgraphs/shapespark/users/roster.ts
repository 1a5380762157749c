import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { unique } from '../../../platform/batches.js';
import type { SourceTools } from '../../../platform/vendor/adapter.js';

const entry = z.object({
  /** The user's key in the index. Shapespark's only id is the username, which can change. */
  key: z.string(),
  token: z.string().optional(),
  /** The configured token that this entry replaced. A different one is newer, and wins. */
  supersedes: z.string().optional(),
});
type Entry = z.infer<typeof entry>;

const storedRoster = z.array(z.tuple([z.string(), entry]));
const SECRET_NAME = 'users';

/** What the gateway knows of a source's users that Shapespark will not tell it again. */
export class Roster {
  constructor(
    private readonly configured: ReadonlyMap<string, string>,
    readonly entries: Map<string, Entry>,
  ) {}

  keyOf(username: string): string {
    return this.entries.get(username)?.key ?? username;
  }

  /** The name that the user first known as `key` goes by now. */
  usernameOf(key: string): string {
    return [...this.entries].find(([, known]) => known.key === key)?.[0] ?? key;
  }

  tokenOf(username: string): string | undefined {
    const configured = this.configured.get(username);
    const known = this.entries.get(username);
    return configured !== undefined && configured !== known?.supersedes ? configured : known?.token;
  }

  /** The users whose tokens the gateway holds. */
  get tokenHolders(): string[] {
    const usernames = unique([...this.configured.keys(), ...this.entries.keys()]);
    return usernames.filter((username) => this.tokenOf(username) !== undefined);
  }

  setToken(username: string, token: string): void {
    this.set(username, { key: this.keyOf(username), token });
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

  /** While `work` runs, no user is made, renamed or deleted through any gateway process. */
  hold<T>(work: (roster: Roster) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const lock = `shapespark-users:${this.tools.name}`;
    return this.tools.locks.hold(lock, async () => work(await this.read()), signal);
  }

  /** Stores what `work` did to the roster, unless it throws. */
  edit<T>(work: (roster: Roster) => Promise<T>): Promise<T> {
    return this.hold(async (roster) => {
      const result = await work(roster);
      await this.tools.secrets.set(SECRET_NAME, [...roster.entries]);
      return result;
    });
  }
}
