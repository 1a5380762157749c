import { Field, ObjectType } from 'type-graphql';
import { connectionOf, Payload } from '../../../platform/graph/index.js';
import { CintooStats, DatedRecord } from '../common-types.js';
import type { ProjectSession } from '../projects/session.js';

@ObjectType({ description: 'A part of a project, such as a floor, that holds files and notes.' })
export class CintooWorkzone extends DatedRecord {
  @Field(() => String, { description: 'What people call it.' })
  name!: string;

  @Field(() => String, { nullable: true, description: 'What it is about.' })
  description?: string | null;

  @Field(() => CintooStats, { nullable: true, description: 'How much it holds.' })
  stats?: CintooStats | null;

  isDeleted!: boolean;
  parentId?: string | null;
  rootWorkzoneId?: string | null;
  roleIds!: string[];
  coverBlobName?: string | null;

  session!: ProjectSession;
}

export const CintooWorkzoneConnection = connectionOf('CintooWorkzone', () => CintooWorkzone);

@ObjectType({ description: 'The work zone that a mutation made or changed.' })
export class CintooWorkzonePayload extends Payload {
  @Field(() => CintooWorkzone, { nullable: true, description: 'Null if it was refused.' })
  workzone?: CintooWorkzone | null;
}

@ObjectType({ description: 'What Cintoo Connect, the desktop program, needs to import scans.' })
export class CintooConnectImportPayload extends Payload {
  @Field(() => String, { nullable: true, description: 'The address of the import.' })
  url?: string;

  @Field(() => String, { nullable: true, description: "Cintoo's name for the import." })
  slug?: string;
}

@ObjectType({ description: 'Whether Cintoo took on a copy.' })
export class CintooCopyWorkzonePayload extends Payload {
  @Field(() => Boolean, {
    nullable: true,
    description: 'True once it is queued. Cintoo emails the outcome to the signed-in user.',
  })
  isAccepted?: boolean;
}
