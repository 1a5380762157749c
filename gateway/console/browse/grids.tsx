import type { ReactNode } from 'react';
import {
  AssetsDocument,
  type AssetsQueryVariables,
  type Order,
  ScenesDocument,
  type SourceStatusFragment,
} from '../generated/operations.js';
import { plainWords } from '../graph/plain-words.js';
import { hrefOf, type Params } from '../shell/route.js';
import { Ago } from '../ui/ago.js';
import {
  counted,
  formatBytes,
  formatName,
  kinds,
  lifecycles,
  sceneStates,
  vendorNames,
  VendorTag,
} from '../ui/labels.js';
import { type Connection, Loaded, More, nodesOf } from '../ui/loaded.js';
import { Badge, Empty, Notice } from '../ui/notice.js';
import { pictureSize, Thumbnail } from '../ui/thumbnail.js';
import { filterOf } from './filters.js';
import { useLiveList } from './live.js';
import { Zip } from './zip.js';

const orders = new Map<string | undefined, Order>([
  ['newest', { field: 'UPDATED_AT', direction: 'DESC' }],
  ['largest', { field: 'SIZE', direction: 'DESC' }],
]);

function variablesOf(params: Params): AssetsQueryVariables {
  return { filter: filterOf(params), first: 24, ...pictureSize(256, 144) };
}

export function AssetGrid({ params }: { params: Params }): ReactNode {
  const variables = { ...variablesOf(params), orderBy: orders.get(params.order) };
  const result = useLiveList(AssetsDocument, variables, ({ assets }) => assets);
  return (
    <Loaded result={result}>
      {({ assets }) => (
        <Grid
          list={assets}
          noun="asset"
          params={params}
          action={<Zip assets={assets} params={params} />}
          more={<More list={assets} result={result} of="assets" />}
        >
          {({ id, name, kind, lifecycle, thumbnailUrl, source, currentFile: file }) => (
            <a className="tile" href={hrefOf('browse', { ...params, asset: id })}>
              {/* A picture that failed in an outage is tried again when the vendor is back. */}
              <Thumbnail key={source.health} url={thumbnailUrl} icon={kinds[kind].icon} />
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
              {lifecycle === 'LIVE' ? (
                file?.isOutdated && <Badge tone="warn">Outdated</Badge>
              ) : (
                <Badge tone="warn">{lifecycles[lifecycle]}</Badge>
              )}
            </a>
          )}
        </Grid>
      )}
    </Loaded>
  );
}

export function SceneGrid({ params }: { params: Params }): ReactNode {
  const result = useLiveList(ScenesDocument, variablesOf(params), ({ scenes }) => scenes);
  return (
    <Loaded result={result}>
      {({ scenes }) => (
        <Grid
          list={scenes}
          noun="scene"
          params={params}
          more={<More list={scenes} result={result} of="scenes" />}
        >
          {({ id, name, state, thumbnailUrl, source, project }) => (
            <a className="tile" href={hrefOf('browse', { ...params, scene: id })}>
              <Thumbnail key={source.health} url={thumbnailUrl} icon="building" />
              <strong className="clipped" title={name}>
                {name}
              </strong>
              <small>
                <VendorTag vendor={source.vendor} />
                <span className="clipped" title={project.name}>
                  {sceneStates[state]} · {project.name}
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
  params: Params;
  /** Applies to the whole list. */
  action?: ReactNode;
  more: ReactNode;
  children(item: Item): ReactNode;
}

function Grid<Item extends { id: string }>({
  list,
  noun,
  params,
  action,
  more,
  children,
}: GridProps<Item>): ReactNode {
  const isFiltered = Object.values(filterOf(params)).some(Boolean);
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
          {problem && plainWords(problem)}
        </Notice>
      ))}
      <div className="row list-heading">
        <p className="muted small" role="status">
          {counted(list.totalCount, noun)}
        </p>
        {action}
      </div>
      {list.edges.length === 0 ? (
        <Empty title={`No ${noun}s here`}>
          {isFiltered ? (
            <>
              Nothing matches.{' '}
              <a href={hrefOf('browse', { show: params.show })}>Clear the filters</a> to see all.
            </>
          ) : (
            'They appear here as projects gain them.'
          )}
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
