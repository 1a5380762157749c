import { useQuery } from '@apollo/client/react';
import type { ReactNode } from 'react';
import {
  AssetsDocument,
  type AssetsQueryVariables,
  ScenesDocument,
  type SceneState,
  type SourceStatusFragment,
} from '../generated/operations.js';
import { hrefOf, type Params } from '../shell/route.js';
import { Ago } from '../ui/ago.js';
import { counted, formatBytes, formatName, kinds, vendorNames, VendorTag } from '../ui/labels.js';
import { type Connection, Loaded, More, nodesOf } from '../ui/loaded.js';
import { Empty, Notice } from '../ui/notice.js';
import { Thumbnail } from '../ui/thumbnail.js';

type Variables = Omit<AssetsQueryVariables, 'after'>;

export function AssetGrid({
  variables,
  params,
}: {
  variables: Variables;
  params: Params;
}): ReactNode {
  const result = useQuery(AssetsDocument, { variables });
  return (
    <Loaded result={result}>
      {({ assets }) => (
        <Grid list={assets} noun="asset" more={<More list={assets} result={result} of="assets" />}>
          {({ id, name, kind, thumbnailUrl, source, currentFile: file }) => (
            <a className="tile" href={hrefOf('browse', { ...params, asset: id })}>
              <Thumbnail url={thumbnailUrl} icon={kinds[kind].icon} />
              <strong className="clipped" title={name}>
                {name}
              </strong>
              <small>
                <VendorTag vendor={source.vendor} />
                <span className="clipped">
                  {file?.meshFormat ? formatName(file.meshFormat) : kinds[kind].label}
                  {typeof file?.size === 'number' && ` · ${formatBytes(file.size)}`}
                </span>
              </small>
            </a>
          )}
        </Grid>
      )}
    </Loaded>
  );
}

const states: Record<SceneState, string> = {
  READY: 'Ready',
  PROCESSING: 'Processing',
  EMPTY: 'Empty',
};

export function SceneGrid({ variables }: { variables: Variables }): ReactNode {
  const result = useQuery(ScenesDocument, { variables });
  return (
    <Loaded result={result}>
      {({ scenes }) => (
        <Grid list={scenes} noun="scene" more={<More list={scenes} result={result} of="scenes" />}>
          {({ name, state, viewerUrl, thumbnailUrl, source, project }) => (
            <a className="tile" href={viewerUrl ?? undefined} target="_blank" rel="noreferrer">
              <Thumbnail url={thumbnailUrl} icon="building" />
              <strong className="clipped" title={name}>
                {name}
                {viewerUrl && ' ↗'}
              </strong>
              <small>
                <VendorTag vendor={source.vendor} />
                <span className="clipped" title={project.name}>
                  {states[state]} · {project.name}
                </span>
              </small>
            </a>
          )}
        </Grid>
      )}
    </Loaded>
  );
}

interface GridProps<Item> {
  list: Connection<Item> & { sources: SourceStatusFragment[] };
  noun: string;
  more: ReactNode;
  children(item: Item): ReactNode;
}

function Grid<Item extends { id: string }>({
  list,
  noun,
  more,
  children,
}: GridProps<Item>): ReactNode {
  const behind = list.sources.filter(({ health }) => health !== 'FRESH');
  return (
    <>
      {behind.map(({ id, name, vendor, syncedAt, problem }) => (
        <Notice key={id} tone="warn">
          <strong>
            The {noun}s of {vendorNames[vendor]} ({name}){' '}
            {syncedAt ? (
              <>
                are as last synced, <Ago time={syncedAt} />.
              </>
            ) : (
              'may be missing.'
            )}
          </strong>{' '}
          {problem}
        </Notice>
      ))}
      <p className="muted small" role="status">
        {counted(list.totalCount, noun)}
      </p>
      {list.edges.length === 0 ? (
        <Empty title={`No ${noun}s here`}>
          Try other words, or <a href={hrefOf('browse')}>clear the filters</a>.
        </Empty>
      ) : (
        <ul className="grid" aria-label={`${noun}s`}>
          {nodesOf(list).map((item) => (
            <li key={item.id}>{children(item)}</li>
          ))}
        </ul>
      )}
      {more}
    </>
  );
}
