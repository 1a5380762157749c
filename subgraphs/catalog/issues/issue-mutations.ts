import { Ctx, Field, Mutation, ObjectType, Resolver } from 'type-graphql';
import { requireScope } from '../../../platform/access/caller.js';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound, UserError } from '../../../platform/errors/errors.js';
import { type Context, Input, Payload, Requires } from '../../../platform/graph/index.js';
import type { IssueItem, ProjectItem, SceneItem } from '../../../platform/index/items.js';
import { idempotencyOf, type RepeatableInput } from '../../../platform/jobs/idempotency.js';
import type { Attempt } from '../../../platform/vendor/make-once.js';
import { unsupported } from '../capabilities.js';
import {
  AddIssueCommentInput,
  CreateIssueInput,
  issueChanges,
  newComment,
  newIssue,
  UpdateIssueInput,
} from './issue-inputs.js';
import { Issue } from './issue.js';

@ObjectType({ description: 'The issue that a mutation raised, changed or commented on.' })
class IssuePayload extends Payload {
  @Field(() => Issue, { nullable: true, description: 'Null if the mutation was refused.' })
  issue?: IssueItem;
}

@Resolver()
export class IssueMutations {
  @Mutation(() => IssuePayload, {
    nullable: true,
    description: "Raises an open issue at a project's vendor, in the caller's name.",
  })
  @Requires('ISSUES_WRITE')
  createIssue(
    @Input(() => CreateIssueInput) input: CreateIssueInput,
    @Ctx() context: Context,
  ): Promise<IssuePayload> {
    requireScope(context.caller, ['READ'], 'To see the project, createIssue');
    return writeIssue(context, 'createIssue', input, async (attempt) => {
      const fields = checkInput(newIssue, input);
      const project = await context.catalog.get('Project', input.projectId);
      if (!project) throw notFound('project', ['projectId']);
      const scene = await sceneIn(context, project, input.sceneId);
      const source = context.platform.sources.get(project.source);
      if (!source.adapter.createIssue) throw unsupported(source, 'raise an issue', 'projectId');

      const issue = { ...fields, project, scene };
      const key = await source.adapter.createIssue(issue, context.caller, attempt);
      return source.index.idOf('Issue', key);
    });
  }

  @Mutation(() => IssuePayload, {
    nullable: true,
    description: "Edits, resolves or reopens an issue at its vendor, in the caller's name.",
  })
  @Requires('ISSUES_WRITE')
  updateIssue(
    @Input(() => UpdateIssueInput) input: UpdateIssueInput,
    @Ctx() context: Context,
  ): Promise<IssuePayload> {
    return writeIssue(context, 'updateIssue', {}, async () => {
      const changes = checkInput(issueChanges, input);
      const issue = await issueOf(context, input.id);
      const source = context.platform.sources.get(issue.source);
      if (!source.adapter.updateIssue) throw unsupported(source, 'change an issue', 'id');

      await source.adapter.updateIssue(issue, changes, context.caller);
      return issue.id;
    });
  }

  @Mutation(() => IssuePayload, {
    nullable: true,
    description: "Comments on an issue at its vendor, in the caller's name.",
  })
  @Requires('ISSUES_WRITE')
  addIssueComment(
    @Input(() => AddIssueCommentInput) input: AddIssueCommentInput,
    @Ctx() context: Context,
  ): Promise<IssuePayload> {
    return writeIssue(context, 'addIssueComment', input, async (attempt) => {
      const { text } = checkInput(newComment, input);
      const issue = await issueOf(context, input.id);
      const source = context.platform.sources.get(issue.source);
      if (!source.adapter.addIssueComment) throw unsupported(source, 'comment on an issue', 'id');

      await source.adapter.addIssueComment(issue, text, context.caller, attempt);
      return issue.id;
    });
  }
}

/** Runs `write` once for the input's idempotency key, and answers with the issue whose id it gives. */
async function writeIssue(
  context: Context,
  operation: string,
  input: RepeatableInput,
  write: (attempt?: Attempt) => Promise<string>,
): Promise<IssuePayload> {
  const { caller, platform, request } = context;
  // Without it, the caller would be told that the issue does not exist.
  requireScope(caller, ['ISSUES_READ'], `To see the issue, ${operation}`);

  const idempotency = idempotencyOf(operation, input);
  const id = await platform.keyedWrites.once(caller.id, idempotency, request.signal, write);
  context.forget();
  const issue = await context.catalog.get('Issue', id);
  if (issue) return { issue };
  throw new UserError('NOT_FOUND', 'This has been done, but the issue is no longer there to show.');
}

async function issueOf({ catalog }: Context, id: string): Promise<IssueItem> {
  const issue = await catalog.get('Issue', id);
  if (!issue) throw notFound('issue', ['id']);
  return issue;
}

async function sceneIn(
  { catalog }: Context,
  project: ProjectItem,
  id: string | null | undefined,
): Promise<SceneItem | undefined> {
  if (id == null) return undefined;
  const scene = await catalog.get('Scene', id);
  if (!scene) throw notFound('scene', ['sceneId']);
  if (scene.projectId === project.id) return scene;
  throw new UserError('INVALID_INPUT', 'The scene is in another project.', ['sceneId']);
}
