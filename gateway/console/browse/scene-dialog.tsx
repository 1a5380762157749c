import { useApolloClient, useQuery } from '@apollo/client/react';
import type { ReactNode } from 'react';
import {
  ExportSceneDocument,
  PlacementsDocument,
  SceneDocument,
  type SceneQuery,
  type StartedJobFragment,
} from '../generated/operations.js';
import { hrefOf, type Params, useRoute } from '../shell/route.js';
import { useHasScope } from '../shell/scopes.js';
import { Ago } from '../ui/ago.js';
import { Dialog } from '../ui/dialog.js';
import { Facts } from '../ui/facts.js';
import { sceneStates, VendorTag } from '../ui/labels.js';
import { Loaded } from '../ui/loaded.js';
import { Empty } from '../ui/notice.js';
import { pictureSize, Thumbnail } from '../ui/thumbnail.js';
import { useLive } from './live.js';
import { ResultDownload } from './result-download.js';

export function SceneDialog({ id, onClose }: { id: string; onClose(): void }): ReactNode {
  const result = useLive(SceneDocument, { variables: { id, ...pictureSize(800, 560) } });
  return (
    <Dialog title={result.data?.scene?.name ?? 'Scene'} isWide onClose={onClose}>
      <Loaded result={result}>
        {({ scene }) =>
          scene ? (
            <Details scene={scene} />
          ) : (
            <Empty title="No such scene">It was removed, or this key may not see it.</Empty>
          )
        }
      </Loaded>
    </Dialog>
  );
}

function Details({ scene }: { scene: NonNullable<SceneQuery['scene']> }): ReactNode {
  const { id, state, updatedAt, viewerUrl, thumbnailUrl, source, project, parent, children } =
    scene;
  const unlisted = children.totalCount - children.nodes.length;
  const parts = children.nodes.map((part) => (
    <Link key={part.id} to={{ scene: part.id }} name={part.name} />
  ));
  return (
    <div className="showcase">
      <div className="stage">
        <Thumbnail key={source.health} url={thumbnailUrl} icon="building" />
      </div>
      <div className="stack">
        {viewerUrl && (
          <a className="button primary" href={viewerUrl} target="_blank" rel="noreferrer">
            Open the scene ↗
          </a>
        )}
        <Facts
          facts={[
            ['Vendor', <VendorTag vendor={source.vendor} />],
            ['Project', <a href={hrefOf('browse', { project: project.id })}>{project.name}</a>],
            ['State', sceneStates[state]],
            ['Changed', updatedAt && <Ago time={updatedAt} />],
            ['Part of', parent && <Link to={{ scene: parent.id }} name={parent.name} />],
            ['Parts', parts.length > 0 && [...parts, unlisted > 0 && `and ${unlisted} more`]],
          ]}
        />
        {source.capabilities.includes('EXPORT_SCENE') && <Contents id={id} />}
      </div>
    </div>
  );
}

/** This asks the vendor, so it loads, or fails, apart from the rest. */
function Contents({ id }: { id: string }): ReactNode {
  const client = useApolloClient();
  const mayExport = useHasScope('CONVERT');
  const result = useQuery(PlacementsDocument, { variables: { id }, fetchPolicy: 'no-cache' });
  const start = async (): Promise<StartedJobFragment | null | undefined> =>
    (await client.mutate({ mutation: ExportSceneDocument, variables: { sceneId: id } })).data
      ?.exportScene;
  return (
    <Loaded result={result}>
      {({ scene }) => {
        // One file may be placed many times.
        const files = [...new Map(scene?.placements?.map(({ file }) => [file.id, file])).values()];
        if (files.length === 0) return <p className="muted">No file is placed in it.</p>;
        const links = files.map(({ id: key, name, asset }) => (
          <Link key={key} to={{ asset: asset?.id }} name={name} />
        ));
        return (
          <>
            <Facts facts={[['Files', links]]} />
            {mayExport && files.some(({ meshFormat }) => meshFormat) && (
              <div className="row">
                <ResultDownload start={start}>Download as one GLB</ResultDownload>
              </div>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

function Link({ to, name }: { to: Params; name: string }): ReactNode {
  const { params } = useRoute();
  return (
    <a className="clipped" href={hrefOf('browse', { ...params, ...to })} title={name}>
      {name}
    </a>
  );
}
