// Lists a building's elements or its changes, which lets the keyboard do what a click on the model does.
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import { type ElementRowFragment, ElementsDocument } from '../generated/operations.js';
import type { Answer } from '../graph/use-answer.js';
import { amendRoute, type Params } from '../shell/route.js';
import { Options } from '../ui/form.js';
import { Icon } from '../ui/icon.js';
import { counted } from '../ui/labels.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { SearchBox } from '../ui/search-box.js';
import { bimIn, type Building, type Change, changeKinds, className } from './building.js';
import { formatValue } from './element-details.js';
import { usePages } from './use-pages.js';
import { filterOf, NO_PROPERTY, NO_SELECTION, valueOf } from './view.js';

const CHANGES_A_PAGE = 100;

interface Props {
  fileId: string;
  building: Building;
  params: Params;
}

export function ElementList({ fileId: id, building, params }: Props): ReactNode {
  const colouring = filterOf(params);
  const filter = { ...colouring, storeyIds: params.storey ? [params.storey] : undefined };
  const result = usePages(
    [id, filter],
    async (ask, after) => bimIn(await ask(ElementsDocument, { id, filter, after })).elements,
  );
  const classes = building.takeoff.flatMap(({ ifcType }) => ifcType ?? []);
  return (
    <>
      <SearchBox
        label="Find and colour elements"
        value={params.search ?? ''}
        onSearch={(search) => amendRoute({ search })}
      />
      <select
        aria-label="Class"
        value={params.class ?? ''}
        onChange={({ target }) => amendRoute({ class: target.value })}
      >
        <Options
          labels={{
            '': 'All classes',
            ...Object.fromEntries(classes.map((each) => [each, className(each)])),
          }}
        />
      </select>
      {params.property && (
        <button
          className="condition"
          title="Remove this condition"
          onClick={() => amendRoute(NO_PROPERTY)}
        >
          <span className="clipped">
            {params.property}: {formatValue({ value: valueOf(params.equals), unit: null })}
          </span>
          <Icon name="close" />
        </button>
      )}
      <Loaded result={result}>
        {(list) => (
          <>
            <p className="legend-line" role="status">
              <span data-look={colouring && 'MATCH'}>
                {counted(list.totalCount, colouring ? 'matching element' : 'element')}
              </span>
            </p>
            <Rows
              label="Elements"
              params={params}
              rows={nodesOf(list).map((element) => ({ element }))}
            >
              <More list={list} result={result} of="elements" />
            </Rows>
          </>
        )}
      </Loaded>
    </>
  );
}

export function ChangeList({
  result,
  params,
}: {
  result: Answer<Change[] | undefined>;
  params: Params;
}): ReactNode {
  const [count, setCount] = useState(CHANGES_A_PAGE);
  const more = { fetchMore: async () => setCount(count + CHANGES_A_PAGE) };
  return (
    <Loaded result={result}>
      {(changes = []) => {
        const rows = changes.slice(0, count).map((change) => ({
          change,
          element: (change.after ?? change.before) as ElementRowFragment,
        }));
        const pageInfo = { hasNextPage: changes.length > count, endCursor: null };
        const list = {
          totalCount: changes.length,
          edges: rows.map((node) => ({ node })),
          pageInfo,
        };
        return (
          <>
            <p className="legend-line" role="status">
              {Object.entries(changeKinds).map(([kind, { label }]) => (
                <span key={kind} data-look={kind}>
                  {changes.filter((each) => each.kind === kind).length} {label.toLowerCase()}
                </span>
              ))}
            </p>
            <Rows label="Changes" params={params} rows={rows}>
              <More list={list} result={more} of="changes" />
            </Rows>
          </>
        );
      }}
    </Loaded>
  );
}

interface RowsProps {
  label: string;
  rows: { element: ElementRowFragment; change?: Change }[];
  params: Params;
  children: ReactNode;
}

/** The list is one stop for the Tab key, and the arrow keys move within it. */
function Rows({ label, rows, params, children }: RowsProps): ReactNode {
  const current = rows.findIndex(({ element }) => element.globalId === params.element);
  return (
    <div className="picks">
      <ul aria-label={label} onKeyDown={moveFocus}>
        {rows.map(({ element: { globalId, name, ifcType, storey }, change }, index) => (
          <li key={`${globalId} ${index}`}>
            <button
              data-look={change?.kind}
              aria-current={index === current}
              tabIndex={index === Math.max(current, 0) ? 0 : -1}
              onClick={() => amendRoute({ ...NO_SELECTION, element: globalId })}
            >
              <span>
                <span className="clipped">{name || className(ifcType)}</span>
                <small className="clipped">
                  {[change ? describe(change) : className(ifcType), storey?.name]
                    .filter(Boolean)
                    .join(' · ')}
                </small>
              </span>
            </button>
          </li>
        ))}
      </ul>
      {children}
    </div>
  );
}

function describe({ kind, aspects }: Change): string {
  return [changeKinds[kind].label, aspects.join(', ').toLowerCase()].join(' ').trim();
}

function moveFocus(event: KeyboardEvent<HTMLUListElement>): void {
  const rows = [...event.currentTarget.children];
  const at = rows.findIndex((row) => row.contains(event.target as Node));
  const to = { ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: rows.length - 1 }[event.key];
  if (to === undefined) return;
  event.preventDefault();
  rows[to]?.querySelector('button')?.focus();
}
