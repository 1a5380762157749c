import DataLoader from 'dataloader';
import { Field, ObjectType } from 'type-graphql';
import {
  connectionOf,
  type Context,
  DateTime,
  offsetPage,
  type Page,
  type TwoWayPageArgs,
} from '../../../platform/graph/index.js';
import type { CommentWindow } from '../../../platform/index/issue-rows.js';
import type { CommentRecord, IssueItem } from '../../../platform/index/items.js';

@ObjectType({ description: 'A reply to an issue.' })
class IssueComment implements CommentRecord {
  @Field(() => String, { description: 'What was said, as plain text.' })
  text!: string;

  @Field(() => String, { nullable: true, description: 'Who said it, if the vendor says.' })
  authorName?: string | null;

  @Field(() => DateTime, { nullable: true, description: 'When it was made, if the vendor says.' })
  createdAt?: string | null;
}

export const IssueCommentConnection = connectionOf('IssueComment', () => IssueComment);

export function pageOfComments(
  context: Context,
  { id, commentCount }: IssueItem,
  args: TwoWayPageArgs,
): Promise<Page<CommentRecord>> {
  return offsetPage(['IssueComment', id], args, async (window) => ({
    items: window.offset < commentCount ? await loaderOf(context, window).load(id) : [],
    total: commentCount,
  }));
}

/** The comments of a whole page of issues are read with one statement. */
function loaderOf(context: Context, window: CommentWindow): DataLoader<string, CommentRecord[]> {
  return context.once(
    `comments:${window.offset}:${window.limit}`,
    () => new DataLoader((ids: readonly string[]) => context.platform.reader.comments(ids, window)),
  );
}
