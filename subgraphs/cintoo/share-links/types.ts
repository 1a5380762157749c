import { Field, ID, ObjectType } from 'type-graphql';
import { connectionOf, DateTime, Json, Payload } from '../../../platform/graph/index.js';
import type { ProjectSession } from '../projects/session.js';

/** Lists what a link may show beside the scans and models, as Cintoo's `shareOptions` names it. */
export const shareables = ['notes', 'issues', 'measurements', 'crops', 'tags'] as const;

export const showsDescription =
  'What else it shows: any of `notes`, `issues`, `measurements`, `crops` and `tags`.';

@ObjectType({ description: "A URL that opens a work zone in Cintoo's viewer." })
export class CintooShareLink {
  @Field(() => ID, { description: "A digest of Cintoo's id, since that id opens the link." })
  id!: string;

  @Field(() => String, { nullable: true, description: 'What people call it.' })
  name?: string | null;

  @Field(() => String, { description: 'The link itself, which is a secret.' })
  url!: string;

  @Field(() => Boolean, { description: 'Whether it asks for a password.' })
  hasPassword!: boolean;

  @Field(() => Boolean, { description: 'Whether a visitor must be signed in to Cintoo.' })
  membershipRequired!: boolean;

  @Field(() => DateTime, { nullable: true, description: 'When it stops working, if it does.' })
  expiresAt?: string | null;

  @Field(() => [String], { description: showsDescription })
  shows!: string[];

  @Field(() => [ID], { description: 'The zones that it opens beside `workzone`.' })
  otherWorkzoneIds!: string[];

  @Field(() => String, { nullable: true, description: 'The blob of the logo that it shows.' })
  logoBlobName?: string | null;

  @Field(() => Json, { nullable: true, description: 'The view that it opens on.' })
  savedView?: unknown;

  @Field(() => DateTime, { nullable: true, description: 'When it was made.' })
  createdAt?: string | null;

  createdBy?: string | null;
  workzoneId?: string | null;
  /** This is Cintoo's id. It must reach no answer, log or store. */
  secretUrn!: string;

  session!: ProjectSession;
}

export const CintooShareLinkConnection = connectionOf('CintooShareLink', () => CintooShareLink);

@ObjectType({ description: 'The share link that a mutation made or changed.' })
export class CintooShareLinkPayload extends Payload {
  @Field(() => CintooShareLink, { nullable: true, description: 'Null if it was refused.' })
  shareLink?: CintooShareLink;
}
