import type { ReactNode } from 'react';
import { AssetDocument, type AssetQuery } from '../generated/operations.js';
import { ModelPreview } from '../preview/model-preview.js';
import { Ago } from '../ui/ago.js';
import { Dialog } from '../ui/dialog.js';
import { Facts } from '../ui/facts.js';
import { formatBytes, kinds, lifecycles, VendorTag } from '../ui/labels.js';
import { Loaded } from '../ui/loaded.js';
import { Empty, Notice } from '../ui/notice.js';
import { pictureSize, Thumbnail } from '../ui/thumbnail.js';
import { CopyState } from './copy-state.js';
import { FileActions } from './file-actions.js';
import { useLive } from './live.js';

export function AssetDialog({ id, onClose }: { id: string; onClose(): void }): ReactNode {
  const result = useLive(AssetDocument, { variables: { id, ...pictureSize(800, 560) } });
  return (
    <Dialog title={result.data?.asset?.name ?? 'Asset'} isWide onClose={onClose}>
      <Loaded result={result}>
        {({ asset }) =>
          asset ? (
            <Details asset={asset} reload={() => result.refetch()} />
          ) : (
            <Empty title="No such asset">It was removed, or this key may not see it.</Empty>
          )
        }
      </Loaded>
    </Dialog>
  );
}

interface DetailsProps {
  asset: NonNullable<AssetQuery['asset']>;
  reload(): Promise<unknown>;
}

function Details({ asset, reload }: DetailsProps): ReactNode {
  const {
    kind,
    lifecycle,
    path,
    updatedAt,
    thumbnailUrl,
    source,
    metadata,
    projects,
    currentFile: file,
  } = asset;
  return (
    <div className="showcase">
      {file?.meshFormat ? (
        <ModelPreview key={file.id} fileId={file.id} />
      ) : (
        <div className="stage">
          <Thumbnail key={source.health} url={thumbnailUrl} icon={kinds[kind].icon} />
        </div>
      )}
      <div className="stack">
        {lifecycle !== 'LIVE' && (
          <Notice tone="warn">
            <strong>{lifecycles[lifecycle]}.</strong> It is not in use at its vendor.
          </Notice>
        )}
        {file ? (
          <FileActions file={file} />
        ) : (
          <p className="muted">Nothing has been uploaded to it yet.</p>
        )}
        {file && lifecycle !== 'BINNED' && (
          <CopyState file={file} vendor={source.vendor} onChange={reload} />
        )}
        <Facts
          facts={[
            ['Vendor', <VendorTag vendor={source.vendor} />],
            ['Project', projects.nodes.map(({ name }) => name).join(', ')],
            ['Folder', path.join(' / ')],
            ['Kind', kinds[kind].label],
            ['File', file?.name],
            ['Size', typeof file?.size === 'number' && formatBytes(file.size)],
            ['Changed', updatedAt && <Ago time={updatedAt} />],
            ...metadata.map(({ name, values }): [string, string] => [name, values.join(', ')]),
          ]}
        />
      </div>
    </div>
  );
}
