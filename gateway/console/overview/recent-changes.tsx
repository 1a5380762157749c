import type { ReactNode } from 'react';
import type { AssetLifecycle, ChangeKind, RecentChangesQuery } from '../generated/operations.js';
import { hrefOf } from '../shell/route.js';
import { Ago } from '../ui/ago.js';
import type { IconName } from '../ui/icon.js';
import { lifecycles } from '../ui/labels.js';
import { Badge, Empty } from '../ui/notice.js';
import { Thumbnail } from '../ui/thumbnail.js';

type Change = RecentChangesQuery['changes']['nodes'][number];

const SHOWN = 14;
const verbs: Record<ChangeKind, string> = {
  CREATED: 'added',
  UPDATED: 'changed',
  DELETED: 'removed',
};
const icons: Record<string, IconName> = { Project: 'folder', Scene: 'building', Issue: 'alert' };

function assetOf({ node }: Change): { id: string; lifecycle: AssetLifecycle } | null {
  if (node && 'asset' in node) return node.asset;
  return node && 'lifecycle' in node ? node : null;
}

/** Returns the link that opens an item on the Browse page, if it can be opened there. */
function linkTo(change: Change): string | undefined {
  const { kind, nodeType, nodeId } = change;
  if (kind === 'DELETED') return undefined;
  if (nodeType === 'Project') return hrefOf('browse', { project: nodeId });
  if (nodeType === 'Scene') return hrefOf('browse', { show: 'scenes', scene: nodeId });
  const asset = assetOf(change);
  return asset ? hrefOf('browse', { asset: asset.id }) : undefined;
}

export function RecentChanges({ changes }: { changes: Change[] }): ReactNode {
  const assets = changes.filter(({ nodeType }) => nodeType === 'Asset');
  const hasItsAsset = (file: Change): boolean =>
    assets.some(({ nodeId, name }) => nodeId === assetOf(file)?.id || name === file.name);
  const shown = changes
    // An asset and its file change together, which is one event to a reader.
    .filter((change) => change.nodeType !== 'File' || !hasItsAsset(change))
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
      {shown.map((change) => (
        <Row key={change.nodeId} change={change} />
      ))}
    </ol>
  );
}

function Row({ change }: { change: Change }): ReactNode {
  const { kind, at, nodeType, name, node } = change;
  const lifecycle = assetOf(change)?.lifecycle ?? 'LIVE';
  return (
    <li>
      <Thumbnail
        url={node && 'thumbnailUrl' in node ? node.thumbnailUrl : null}
        icon={icons[nodeType] ?? 'page'}
      />
      <div>
        <a className="clipped" href={linkTo(change)} title={name}>
          {name}
        </a>
        {lifecycle === 'LIVE' ? (
          <small>
            {nodeType} {verbs[kind]} <Ago time={at} />
          </small>
        ) : (
          <Badge tone="plain">{lifecycles[lifecycle]}</Badge>
        )}
      </div>
    </li>
  );
}
