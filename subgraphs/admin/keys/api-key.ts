import DataLoader from 'dataloader';
import { Ctx, Field, ID, ObjectType, registerEnumType, Root } from 'type-graphql';
import { type Caller, Scope } from '../../../platform/access/caller.js';
import type { SiteRecord } from '../../../platform/access/sites.js';
import { connectionOf, type Context, DateTime, described } from '../../../platform/graph/index.js';
import { ACTIVITY_READ_COST } from '../../../platform/history/activity-log.js';
import { Site } from '../entities.js';

registerEnumType(Scope, {
  name: 'Scope',
  description: 'Something that a key may do.',
  valuesConfig: described({
    READ: 'The unified graph, downloads included. Without it a key sees only what it made.',
    CONVERT: 'Uploads, archives and geometry jobs.',
    WRITE: 'Uploads, and unified mutations that change something at a vendor.',
    ISSUES_READ: 'Issues and their comments, also in `changes` and webhooks.',
    ISSUES_WRITE: 'Raising, editing and commenting on issues.',
    WEBHOOKS: 'Webhooks of its own, which are told only what it may see.',
    VENDOR_READ: "Vendors' own fields and queries.",
    VENDOR_WRITE: "Vendors' own mutations.",
    ADMIN: 'Everything, with keys, sites, sources, vendor user management and secrets.',
  }),
});

@ObjectType()
abstract class Rights {
  @Field(() => ID, { description: 'Identifies the key. It is not the secret.' })
  id!: string;

  @Field(() => String, { description: 'Who or what it is for.' })
  name!: string;

  @Field(() => [Scope], { description: 'What it may do.' })
  scopes!: Caller['scopes'];

  @Field(() => DateTime, { nullable: true, description: 'When it stops working, if ever.' })
  expiresAt!: string | null;

  @Field(() => [Site], {
    nullable: true,
    description: 'The sites that it sees; null if it sees everything.',
  })
  async sites(
    @Root() { siteIds }: Caller,
    @Ctx() { catalog }: Context,
  ): Promise<SiteRecord[] | null> {
    return siteIds && catalog.sitesWith(siteIds);
  }
}

@ObjectType({ description: 'Whoever sent this request.' })
export class Viewer extends Rights {}

@ObjectType({ description: 'A key to the gateway. Each secret is shown once, when it is made.' })
export class ApiKey extends Rights {
  @Field(() => DateTime, { description: 'When it was made.' })
  createdAt!: string;

  @Field(() => DateTime, { nullable: true, description: 'When it was revoked, if it has been.' })
  revokedAt!: string | null;

  @Field(() => DateTime, {
    nullable: true,
    description: 'When it was last rotated, if it has been.',
  })
  rotatedAt!: string | null;

  @Field(() => DateTime, {
    nullable: true,
    description:
      'When the last of its earlier secrets stops or stopped working; null if it has none.',
  })
  graceEndsAt!: string | null;

  @Field(() => [String], {
    nullable: true,
    description: 'Its allow-list of operations; null if it may run any.',
  })
  operationHashes?: string[] | null;

  @Field(() => DateTime, {
    nullable: true,
    description:
      'When it, or a signed URL of its own, was last accepted; null if no use is on record.',
  })
  lastUsedAt(@Root() { id }: Caller, @Ctx() context: Context): Promise<string | null> {
    const load = (ids: readonly string[]): Promise<(string | null)[]> => {
      context.spend(ACTIVITY_READ_COST);
      return context.platform.activity.lastUses(ids);
    };
    return context.once('lastUses', () => new DataLoader(load)).load(id);
  }
}

export const ApiKeyConnection = connectionOf('ApiKey', () => ApiKey);
