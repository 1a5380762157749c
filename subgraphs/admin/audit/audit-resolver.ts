import {
  Args,
  ArgsType,
  Ctx,
  Field,
  ID,
  ObjectType,
  Query,
  registerEnumType,
  Resolver,
} from 'type-graphql';
import { AuditOutcome } from '../../../platform/audit/outcomes.js';
import type { AuditRecord } from '../../../platform/audit/audit-log.js';
import {
  connectionOf,
  type Context,
  DateTime,
  described,
  Json,
  keysetPage,
  type Page,
  PageArgs,
  Requires,
} from '../../../platform/graph/index.js';

registerEnumType(AuditOutcome, {
  name: 'AuditOutcome',
  description: 'How a mutation ended, with the job that it started, if any.',
  valuesConfig: described({
    SUCCEEDED: 'It was done, and its job succeeded.',
    REFUSED: 'It answered with `userErrors`, or the caller lacked the scope.',
    FAILED: 'It met a fault, such as an outage, or its job failed. It may have taken effect.',
    PENDING: 'Its job is queued or running. This is the only outcome that changes.',
    PARTLY_FAILED: 'Its job was a batch, of which some items failed and others succeeded.',
    CANCELED: 'Its job was cancelled. It may have taken effect in part.',
  }),
});

@ObjectType({ description: 'One mutation that a caller sent.' })
class AuditEntry implements AuditRecord {
  @Field(() => ID, { description: 'Identifies the entry.' })
  id!: string;

  @Field(() => DateTime, { description: 'When it was answered.' })
  at!: string;

  @Field(() => ID, { description: "The caller's `Viewer.id`, or `system` for a command." })
  callerId!: string;

  @Field(() => String, { description: "The caller's name at the time." })
  callerName!: string;

  @Field(() => String, { description: "The mutation's name." })
  operation!: string;

  @Field(() => Json, { description: 'The ids and names in its input. No other part is kept.' })
  subject!: unknown;

  @Field(() => [ID], { description: 'The ids of what it returned, such as its job.' })
  resultIds!: string[];

  @Field(() => AuditOutcome, { description: 'How it ended.' })
  outcome!: string;

  @Field(() => String, {
    nullable: true,
    description:
      "The code of its error, its first `userError`, or its job's error or failed items.",
  })
  code!: string | null;

  @Field(() => String, { nullable: true, description: 'As in the logs. Null for a command.' })
  requestId!: string | null;
}

const AuditEntryConnection = connectionOf('AuditEntry', () => AuditEntry);

@ArgsType()
class AuditArgs extends PageArgs {
  @Field(() => ID, { nullable: true, description: "Only this caller's." })
  callerId?: string | null;

  @Field(() => String, { nullable: true, description: 'Only the mutation of this name.' })
  operation?: string | null;

  @Field(() => DateTime, { nullable: true, description: 'Only those from this time on.' })
  since?: string | null;

  @Field(() => AuditOutcome, { nullable: true, description: 'Only those with this outcome.' })
  outcome?: AuditOutcome | null;
}

@Resolver()
export class AuditResolver {
  @Query(() => AuditEntryConnection, { description: 'Every mutation that was sent, newest first.' })
  @Requires('ADMIN')
  auditLog(
    @Args(() => AuditArgs) args: AuditArgs,
    @Ctx() { platform }: Context,
  ): Promise<Page<AuditEntry>> {
    const { callerId, operation, since, outcome } = args;

    const list = ['AuditEntry', callerId, operation, since, ...(outcome ? [outcome] : [])];
    return keysetPage(list, args, (window) => platform.audit.list(args, window));
  }
}
