import DataLoader from 'dataloader';
import { UserError } from '../../platform/errors/errors.js';
import { basicAuthorization, fixedCredentials } from '../../platform/vendor/credentials.js';
import type { RequestOptions } from '../../platform/vendor/request.js';
import type { ShapesparkSettings } from './settings.js';
import type { RosterStore } from './users/roster.js';

type Caller = NonNullable<RequestOptions['as']>;

export function noTokenFor(username: string): UserError {
  return new UserError(
    'NO_USER_TOKEN',
    `The gateway holds no token for the Shapespark user "${username}". Add it under "tokens" in the source's configuration, or replace it with shapesparkChangeUserToken.`,
  );
}

/**
 * Supplies the admin's credential and each user's. Neither kind is accepted where the other
 * belongs.
 */
export class ShapesparkCredentials {
  /** Lookups made together share one read of the roster. */
  private readonly tokens = new DataLoader<string, string | undefined>(
    async (usernames) => {
      const roster = await this.roster.read();
      return usernames.map((username) => roster.tokenOf(username));
    },
    { cache: false },
  );

  constructor(
    private readonly settings: ShapesparkSettings,
    private readonly roster: RosterStore,
  ) {}

  get hasAdmin(): boolean {
    return this.settings.admin !== undefined;
  }

  async hasToken(username: string): Promise<boolean> {
    return (await this.tokens.load(username)) !== undefined;
  }

  admin(): Caller {
    const { admin } = this.settings;
    if (!admin) {
      throw new UserError(
        'NO_ADMIN_TOKEN',
        'Only a Shapespark admin can do this. Add "clientId" and "adminToken" to the source\'s configuration.',
      );
    }
    const header = basicAuthorization(admin.clientId, admin.token);
    const advice = 'Check "clientId" and "adminToken" in the configuration.';
    return { user: '', credentials: fixedCredentials(() => header, advice) };
  }

  async user(username: string): Promise<Caller> {
    const token = await this.tokens.load(username);
    if (token === undefined) throw noTokenFor(username);
    const advice = `Check the token of the user "${username}".`;
    const header = basicAuthorization(username, token);
    return { user: username, credentials: fixedCredentials(() => header, advice) };
  }
}
