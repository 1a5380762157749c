import { useQuery } from '@apollo/client/react';
import type { ReactNode } from 'react';
import { AssetDocument, type AssetQuery } from '../generated/operations.js';
import { ModelPreview } from '../preview/model-preview.js';
import { Ago } from '../ui/ago.js';
import { Dialog } from '../ui/dialog.js';
import { Facts } from '../ui/facts.js';
import { formatBytes, kinds, VendorTag } from '../ui/labels.js';
import { Loaded } from '../ui/loaded.js';
import { Empty } from '../ui/notice.js';
import { Thumbnail } from '../ui/thumbnail.js';
import { FileActions } from './file-actions.js';

export function AssetDialog({ id, onClose }: { id: string; onClose(): void }): ReactNode {
  const result = useQuery(AssetDocument, { variables: { id } });
  return (
    <Dialog title={result.data?.asset?.name ?? 'Asset'} isWide onClose={onClose}>
      <Loaded result={result}>
        {({ asset }) =>
          asset ? (
            <Details asset={asset} />
          ) : (
            <Empty title="No such asset">It was removed, or this key may not see it.</Empty>
          )
        }
      </Loaded>
    </Dialog>
  );
}

function Details({ asset }: { asset: NonNullable<AssetQuery['asset']> }): ReactNode {
  const {
    kind,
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
          <Thumbnail url={thumbnailUrl} icon={kinds[kind].icon} />
        </div>
      )}
      <div className="stack">
        {file ? (
          <FileActions file={file} />
        ) : (
          <p className="muted">Nothing has been uploaded to it yet.</p>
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
