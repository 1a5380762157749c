import {
  Args,
  Ctx,
  Field,
  ID,
  InputType,
  Mutation,
  ObjectType,
  Query,
  Resolver,
} from 'type-graphql';
import type { ApiKeyRecord } from '../../../platform/access/api-keys.js';
import { type Caller, Scope } from '../../../platform/access/caller.js';
import {
  type Context,
  DateTime,
  Input,
  type Page,
  PageArgs,
  pageOf,
  Payload,
  Requires,
  workScopes,
} from '../../../platform/graph/index.js';
import { ApiKey, ApiKeyConnection, Viewer } from './api-key.js';

@InputType({ description: 'A new key. Give exactly one of `siteIds` and `allSites: true`.' })
class CreateApiKeyInput {
  @Field(() => String, { description: 'Who or what it is for.' })
  name!: string;

  @Field(() => [Scope], { description: 'What it may do.' })
  scopes!: Scope[];

  @Field(() => [ID], {
    nullable: true,
    description: 'Limits it to these sites. Such a key cannot hold `VENDOR_*` or `ADMIN`.',
  })
  siteIds?: string[] | null;

  @Field(() => Boolean, { nullable: true, description: 'Lets it see everything.' })
  allSites?: boolean | null;

  @Field(() => DateTime, { nullable: true, description: 'When it should stop working.' })
  expiresAt?: string | null;

  @Field(() => [String], {
    nullable: true,
    description:
      'Lets it run only these operations: the SHA-256 of the text of each, in hexadecimal, as persisted queries have it.',
  })
  operationHashes?: string[] | null;
}

@InputType({ description: 'Which key to revoke.' })
class RevokeApiKeyInput {
  @Field(() => ID, { description: "The key's id, not its secret." })
  id!: string;
}

@ObjectType({ description: 'The key that a mutation changed.' })
class ApiKeyPayload extends Payload {
  @Field(() => ApiKey, { nullable: true, description: 'Null if the mutation was refused.' })
  apiKey?: ApiKeyRecord;
}

@ObjectType({ description: 'A new key, with its secret.' })
class CreateApiKeyPayload extends ApiKeyPayload {
  @Field(() => String, { nullable: true, description: 'Shown this once: only its hash is stored.' })
  secret?: string;
}

@Resolver()
export class KeyResolver {
  @Query(() => Viewer, { description: 'Whoever sent this request, and what they may do.' })
  @Requires(...workScopes)
  viewer(@Ctx() { caller }: Context): Caller {
    return caller;
  }

  @Query(() => ApiKeyConnection, { description: 'Every key, oldest first, revoked ones included.' })
  @Requires('ADMIN')
  async apiKeys(
    @Args(() => PageArgs) args: PageArgs,
    @Ctx() { platform }: Context,
  ): Promise<Page<ApiKeyRecord>> {
    return pageOf('ApiKey', args, await platform.keys.list());
  }

  @Mutation(() => CreateApiKeyPayload, { nullable: true, description: 'Makes a key.' })
  @Requires('ADMIN')
  createApiKey(
    @Input(() => CreateApiKeyInput) input: CreateApiKeyInput,
    @Ctx() { platform }: Context,
  ): Promise<CreateApiKeyPayload> {
    return platform.keys.create(input);
  }

  @Mutation(() => ApiKeyPayload, {
    nullable: true,
    description: 'Ends a key at once, with its subscriptions, signed URLs and running jobs.',
  })
  @Requires('ADMIN')
  async revokeApiKey(
    @Input(() => RevokeApiKeyInput) { id }: RevokeApiKeyInput,
    @Ctx() { platform }: Context,
  ): Promise<ApiKeyPayload> {
    return { apiKey: await platform.keys.revoke(id) };
  }
}
