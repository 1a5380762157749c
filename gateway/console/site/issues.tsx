// Shows a site's issues: as a list, as pins, and one at a time.
import { useMutation } from '@apollo/client/react';
import type { ReactNode } from 'react';
import {
  type IssueDetailsQuery,
  type IssueRowFragment,
  type IssueStatus,
  SetIssueStatusDocument,
} from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import type { Answer } from '../graph/use-answer.js';
import { amendRoute, type Params } from '../shell/route.js';
import { useHasScope } from '../shell/scopes.js';
import { ActionButton } from '../ui/action-button.js';
import { Ago } from '../ui/ago.js';
import { Facts } from '../ui/facts.js';
import { Card } from '../ui/heading.js';
import { counted } from '../ui/labels.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { Badge, Empty, Notice, type Tone } from '../ui/notice.js';
import { Details } from './details.js';
import type { Pages } from './use-pages.js';
import { NO_SELECTION } from './view.js';

const statuses: Record<IssueStatus, { label: string; tone: Tone }> = {
  OPEN: { label: 'Open', tone: 'bad' },
  RESOLVED: { label: 'Resolved', tone: 'good' },
  NOTE: { label: 'Note', tone: 'plain' },
};

/** A day has no zone, so it is read as local noon, which no offset moves to another day. */
function formatDay(day: string): string {
  return new Date(`${day}T12:00`).toLocaleDateString(undefined, { dateStyle: 'medium' });
}

export function IssuePin({
  issue,
  params,
}: {
  issue: IssueRowFragment;
  params: Params;
}): ReactNode {
  return (
    <button
      className="pin"
      data-status={issue.status}
      title={issue.title}
      aria-label={`Pin ${issue.number ?? '!'}: ${issue.title}`}
      aria-current={issue.id === params.issue}
      onClick={() => amendRoute({ ...NO_SELECTION, issue: issue.id })}
    >
      {issue.number ?? '!'}
    </button>
  );
}

export function IssueList({
  result,
  onOpen,
}: {
  result: Pages<IssueRowFragment>;
  onOpen(id: string): void;
}): ReactNode {
  return (
    <Card
      title="Open issues"
      aside={<span className="figure">{result.previousData?.totalCount}</span>}
    >
      <Loaded result={result}>
        {(list) =>
          list.totalCount === 0 ? (
            <Empty title="Nothing is open" icon="check">
              Issues that are raised in this site’s projects appear here.
            </Empty>
          ) : (
            <div className="picks">
              <ul aria-label="Open issues">
                {nodesOf(list).map(({ id, number, title, assignees, dueDate, labels }) => (
                  <li key={id}>
                    <button onClick={() => onOpen(id)}>
                      <span className="pin">{number ?? '!'}</span>
                      <span className="grow">
                        <strong className="clipped">{title}</strong>
                        <small className="clipped">
                          {[
                            assignees.join(', ') || 'Not assigned',
                            dueDate && `due ${formatDay(dueDate)}`,
                          ]
                            .filter(Boolean)
                            .join(' · ')}
                        </small>
                      </span>
                      {labels[0] && <Badge tone="plain">{labels[0]}</Badge>}
                    </button>
                  </li>
                ))}
              </ul>
              <More list={list} result={result} of="issues" />
            </div>
          )
        }
      </Loaded>
    </Card>
  );
}

interface DetailsProps {
  result: Answer<IssueDetailsQuery | undefined>;
  /** Says why the issue has no pin, if it has none. */
  note?: ReactNode;
  onChange(): void;
}

export function IssueDetails({ result, note, onChange }: DetailsProps): ReactNode {
  const [setStatus] = useMutation(SetIssueStatusDocument);
  const mayWrite = useHasScope('ISSUES_WRITE');
  async function change(id: string, status: IssueStatus): Promise<void> {
    accepted((await setStatus({ variables: { id, status } })).data?.updateIssue);
    onChange();
  }

  return (
    <Details title={result.previousData?.issue?.title ?? 'Issue'}>
      <Loaded result={result}>
        {(data) => {
          if (!data?.issue)
            return <Notice tone="warn">It was removed, or this key may not see it.</Notice>;
          const { id, status, description, project, assignees, dueDate, labels, comments } =
            data.issue;
          const isOpen = status === 'OPEN';
          return (
            <>
              {description && <p className="prose">{description}</p>}
              {note}
              <Facts
                facts={[
                  ['Status', <Badge tone={statuses[status].tone}>{statuses[status].label}</Badge>],
                  ['Project', project.name],
                  ['Assigned to', assignees.join(', ')],
                  ['Due', dueDate && formatDay(dueDate)],
                  ['Labels', labels.join(', ')],
                ]}
              />
              {comments.totalCount > 0 && (
                <h3>
                  {comments.totalCount > comments.nodes.length &&
                    `The last ${comments.nodes.length} of `}
                  {counted(comments.totalCount, 'comment')}
                </h3>
              )}
              {comments.nodes.map(({ authorName, createdAt, text }, index) => (
                <p key={index} className="prose">
                  <small>
                    {authorName} {createdAt && <Ago time={createdAt} />}
                  </small>
                  {text}
                </p>
              ))}
              {mayWrite && status !== 'NOTE' && project.capabilities.includes('WRITE_ISSUES') && (
                <ActionButton onPress={() => change(id, isOpen ? 'RESOLVED' : 'OPEN')}>
                  {isOpen ? 'Resolve' : 'Reopen'}
                </ActionButton>
              )}
            </>
          );
        }}
      </Loaded>
    </Details>
  );
}
