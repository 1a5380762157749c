import { Arg, FieldResolver, Resolver, Root } from 'type-graphql';
import { DashQuery } from '../query.js';
import {
  DashCorebookSettings,
  DashIntegrationSettings,
  DashPublicAccount,
  DashTheme,
} from './types.js';

@Resolver(() => DashQuery)
export class AccountQueryResolver {
  @FieldResolver(() => DashPublicAccount, {
    nullable: true,
    description: "An account's public details. It needs no sign-in at Dash.",
  })
  async publicAccount(
    @Root() { session }: DashQuery,
    @Arg('subdomain', () => String, {
      nullable: true,
      description: "Left out, it is the source's own.",
    })
    subdomain: string | null | undefined,
  ): Promise<DashPublicAccount | null> {
    return session.bind(await session.account.publicAccount(subdomain));
  }

  @FieldResolver(() => [DashTheme], {
    nullable: true,
    description: "An account's themes. They need no sign-in at Dash.",
  })
  async themes(
    @Root() { session }: DashQuery,
    @Arg('subdomain', () => String, {
      nullable: true,
      description: "Left out, it is the source's own.",
    })
    subdomain: string | null | undefined,
  ): Promise<DashTheme[]> {
    return session.list(await session.account.themes(subdomain));
  }

  @FieldResolver(() => Boolean, {
    nullable: true,
    description: 'Whether a new account could have this subdomain.',
  })
  isSubdomainAvailable(
    @Root() { session }: DashQuery,
    @Arg('subdomain', () => String, { description: 'Such as `acme`, for acme.dash.app.' })
    subdomain: string,
  ): Promise<boolean> {
    return session.account.isSubdomainAvailable(subdomain);
  }

  @FieldResolver(() => DashCorebookSettings, {
    nullable: true,
    description: "The link to the account's brand guidelines.",
  })
  async corebookSettings(@Root() { session }: DashQuery): Promise<DashCorebookSettings> {
    return session.bind(await session.account.corebook());
  }

  @FieldResolver(() => DashIntegrationSettings, {
    nullable: true,
    description: "The account's OAuth client. Null if it has none.",
  })
  async integrationSettings(
    @Root() { session }: DashQuery,
  ): Promise<DashIntegrationSettings | null> {
    return session.bind(await session.account.integration());
  }
}
