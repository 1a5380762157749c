import type { ReactNode } from 'react';
import type { ChangeKind, RecentChangesQuery } from '../generated/operations.js';
import { hrefOf } from '../shell/route.js';
import { Ago } from '../ui/ago.js';
import type { IconName } from '../ui/icon.js';
import { Empty } from '../ui/notice.js';
import { Thumbnail } from '../ui/thumbnail.js';

type Change = RecentChangesQuery['changes']['nodes'][number];

const SHOWN = 9;
const verbs: Record<ChangeKind, string> = {
  CREATED: 'added',
  UPDATED: 'changed',
  DELETED: 'removed',
};
const icons: Record<string, IconName> = { Project: 'folder', Scene: 'building', Issue: 'alert' };
/** Maps each type of item to the parameter that opens it on the Browse page. */
const params: Record<string, string> = { Project: 'project', Asset: 'asset' };

export function RecentChanges({ changes }: { changes: Change[] }): ReactNode {
  const assetNames = changes.filter(({ nodeType }) => nodeType === 'Asset').map(({ name }) => name);
  const shown = changes
    // An asset and its file change together, which is one event to a reader.
    .filter(({ nodeType, name }) => nodeType !== 'File' || !assetNames.includes(name))
    .slice(-SHOWN)
    .reverse();
  if (shown.length === 0) {
    return (
      <Empty title="No changes yet" icon="clock">
        They appear here as they happen.
      </Empty>
    );
  }
  return (
    <ol className="changes">
      {shown.map(({ kind, at, nodeId, nodeType, name, node }) => (
        <li key={nodeId}>
          <Thumbnail
            url={node && 'thumbnailUrl' in node ? node.thumbnailUrl : null}
            icon={icons[nodeType] ?? 'page'}
          />
          <div>
            {kind !== 'DELETED' && params[nodeType] ? (
              <a className="clipped" href={hrefOf('browse', { [params[nodeType]]: nodeId })}>
                {name}
              </a>
            ) : (
              <span className="clipped">{name}</span>
            )}
            <small>
              {nodeType} {verbs[kind]} <Ago time={at} />
            </small>
          </div>
        </li>
      ))}
    </ol>
  );
}
