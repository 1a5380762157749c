// The rows that an issue has beside its item: the terms that it is filtered by, and its comments.
import { sql } from 'kysely';
import { among, type Database, type Sql } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { groupBy } from '../values/collections.js';
import { itemOf } from './entries.js';
import { type CommentRecord, type IssueItem, typeNumbers } from './items.js';
import type { RowChange } from './row-change.js';

/** The fields of an issue that a filter can ask for any of several values in. */
export const termFields = ['assignees', 'labels', 'elementGlobalIds'] as const;

export interface CommentWindow {
  offset: number;
  limit: number;
}

export async function updateIssueRows(
  db: Database,
  write: Sql,
  changes: readonly RowChange[],
): Promise<void> {
  const oldKeys = changes.flatMap(({ before }) =>
    before?.type === typeNumbers.Issue ? before.key : [],
  );
  if (oldKeys.length > 0) {
    const isOld = among(db, 'key', oldKeys);
    await write.deleteFrom('issue_terms').where(isOld).execute();
    await write.deleteFrom('issue_comments').where(isOld).execute();
  }

  const issues = changes.flatMap(({ after, comments = [] }) =>
    after?.type === typeNumbers.Issue
      ? { key: after.key, issue: itemOf<IssueItem>(after), comments }
      : [],
  );
  const terms = issues.flatMap(({ key, issue }) => termsOf(key, issue));
  const comments = issues.flatMap(({ key, comments }) =>
    comments.map((comment, position) => ({ key, position, data: JSON.stringify(comment) })),
  );
  await db.dialect.insert(write, 'issue_terms', terms);
  await db.dialect.insert(write, 'issue_comments', comments);
}

function termsOf(key: number, issue: IssueItem): Tables['issue_terms'][] {
  const terms = termFields.flatMap((field) => issue[field].map((value) => ({ key, field, value })));
  return issue.dueDate ? [...terms, { key, field: 'dueDate', value: issue.dueDate }] : terms;
}

/** Returns the same window of each of these issues' comments, oldest first. */
export async function commentsOf(
  db: Database,
  issueIds: readonly string[],
  { offset, limit }: CommentWindow,
): Promise<CommentRecord[][]> {
  const query = sql<{ id: string; data: string }>`select i.id, c.data
    from items i cross join issue_comments c
    where ${among(db, 'i.id', issueIds)} and c.key = i.key
      and c.position >= cast(${offset} as bigint) and c.position < cast(${offset + limit} as bigint)
    order by c.position`;
  const byIssue = groupBy((await query.execute(db.read)).rows, ({ id }) => id);
  return issueIds.map((id) =>
    (byIssue.get(id) ?? []).map(({ data }) => JSON.parse(data) as CommentRecord),
  );
}
