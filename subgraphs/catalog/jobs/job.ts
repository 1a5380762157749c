import { Field, Float, ObjectType } from 'type-graphql';
import { connectionOf, DateTime, Entity, jobPayloadOf } from '../../../platform/graph/index.js';
import { JobStatus } from '../enums.js';
import { Node } from '../node.js';

@ObjectType({ description: 'Why a job failed.' })
export class JobError {
  @Field(() => String, { description: 'Stable, to branch on.' })
  code!: string;

  @Field(() => String, { description: 'What went wrong, in a sentence.' })
  message!: string;

  @Field(() => Boolean, {
    description: 'Whether `retryJob` may succeed with nothing else changed.',
  })
  retryable!: boolean;
}

@ObjectType({
  implements: Node,
  description: 'Long work. It survives a restart, and it always ends.',
})
@Entity('Job')
export class Job {
  @Field(() => String, { description: 'The mutation that started it, such as `convertMesh`.' })
  operation!: string;

  @Field(() => JobStatus, { description: 'Where it stands.' })
  status!: JobStatus;

  @Field(() => Float, {
    nullable: true,
    description: 'From 0 to 1; null while a vendor reports none.',
  })
  progress?: number;

  @Field(() => DateTime, { description: 'When it was accepted.' })
  queuedAt!: string;

  @Field(() => DateTime, {
    nullable: true,
    description: 'When its latest attempt began. Null until then, also after `retryJob`.',
  })
  startedAt?: string;

  @Field(() => DateTime, { nullable: true, description: 'When it ended.' })
  finishedAt?: string;
}

export const JobConnection = connectionOf('Job', () => Job);
export const CatalogJobPayload = jobPayloadOf(Job);
