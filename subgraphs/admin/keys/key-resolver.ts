import {
  Args,
  Ctx,
  Field,
  ID,
  InputType,
  Int,
  Mutation,
  ObjectType,
  Query,
  Resolver,
} from 'type-graphql';
import {
  type ApiKeyRecord,
  DEFAULT_GRACE_SECONDS,
  MAX_GRACE_SECONDS,
} from '../../../platform/access/api-keys.js';
import { type Caller, hasScope, Scope } from '../../../platform/access/caller.js';
import { notFound, UserError } from '../../../platform/errors/errors.js';
import {
  type Context,
  DateTime,
  everyScope,
  Input,
  type Page,
  PageArgs,
  pageOf,
  Payload,
  Requires,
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

@InputType({ description: 'Which key gets a new secret, and how long the old one lasts.' })
class RotateApiKeyInput {
  @Field(() => ID, {
    nullable: true,
    description: "Left out, it is the caller's own key. Only an admin may name another.",
  })
  id?: string | null;

  @Field(() => Int, {
    nullable: true,
    defaultValue: DEFAULT_GRACE_SECONDS,
    description: `How long the old secret goes on working, from 0 to ${MAX_GRACE_SECONDS} (7 days). Give 0 if it has leaked.`,
  })
  graceSeconds?: number | null;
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

@ObjectType({ description: 'A key, with its new secret.' })
class CreateApiKeyPayload extends ApiKeyPayload {
  @Field(() => String, { nullable: true, description: 'Shown this once: only its hash is stored.' })
  secret?: string;
}

@Resolver()
export class KeyResolver {
  @Query(() => Viewer, { description: 'Whoever sent this request, and what they may do.' })
  @Requires(...everyScope)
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
  async createApiKey(
    @Input(() => CreateApiKeyInput) input: CreateApiKeyInput,
    @Ctx() { platform, caller }: Context,
  ): Promise<CreateApiKeyPayload> {
    await platform.callers.requirePresentSecret(caller, 'make a key');
    return platform.keys.create(input);
  }

  @Mutation(() => CreateApiKeyPayload, {
    nullable: true,
    description:
      "Gives a key a new secret. It keeps its id, rights, expiry, jobs, files, cursors and webhooks. When the grace period ends, so do the old secret's connections and signed URLs.",
  })
  @Requires(...everyScope)
  async rotateApiKey(
    @Input(() => RotateApiKeyInput) { id, graceSeconds }: RotateApiKeyInput,
    @Ctx() { platform: { callers, keys }, caller }: Context,
  ): Promise<CreateApiKeyPayload> {
    await callers.requirePresentSecret(caller, 'rotate a key');
    if (id != null && id !== caller.id) {
      if (!hasScope(caller, ['ADMIN'])) throw notFound('key', ['id']);
      return keys.rotate(id, { graceSeconds });
    }
    const reason = callers.whyNotRotatable(caller);
    if (reason) throw new UserError('NOT_SUPPORTED', reason, ['id']);
    return keys.rotate(caller.id, { graceSeconds, replaces: caller.secretNumber });
  }

  @Mutation(() => ApiKeyPayload, {
    nullable: true,
    description:
      'Ends a key at once, with all its secrets, subscriptions, signed URLs and running jobs.',
  })
  @Requires('ADMIN')
  async revokeApiKey(
    @Input(() => RevokeApiKeyInput) { id }: RevokeApiKeyInput,
    @Ctx() { platform }: Context,
  ): Promise<ApiKeyPayload> {
    return { apiKey: await platform.keys.revoke(id) };
  }
}
