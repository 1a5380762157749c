import { Fragment, type ReactNode } from 'react';
import { ElementDetailsDocument, type ElementDetailsQuery } from '../generated/operations.js';
import type { Point } from '../preview/paint.js';
import { useAnswer } from '../graph/use-answer.js';
import { amendRoute } from '../shell/route.js';
import { Facts } from '../ui/facts.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { bimIn, className } from './building.js';
import { Details } from './details.js';

type Element = NonNullable<NonNullable<NonNullable<ElementDetailsQuery['file']>['bim']>['element']>;
type Property = Element['properties'][number];

interface Props {
  fileId: string;
  /** Names the file that is being compared, whose values are shown where they differ. */
  earlierId?: string;
  globalId: string;
  /** Renders what can be done with the element, given its middle if it has a shape. */
  actions(middle: Point | undefined): ReactNode;
}

export function formatValue({ value, unit }: Pick<Property, 'value' | 'unit'>): string {
  if (value === null || value === undefined) return '–';
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (Array.isArray(value))
    return value.map((each) => formatValue({ value: each, unit })).join(', ');
  if (typeof value === 'object') {
    const parts = Object.entries(value).filter(([, each]) => each !== null);
    return parts.map(([name, each]) => `${name} ${formatValue({ value: each, unit })}`).join('; ');
  }
  if (typeof value !== 'number') return String(value);
  const digits = {
    maximumFractionDigits: 3,
    maximumSignificantDigits: 3,
    roundingPriority: 'morePrecision',
  };
  const power = unit?.replace(/2\b/g, '²').replace(/3\b/g, '³');
  return [value.toLocaleString(undefined, digits as Intl.NumberFormatOptions), power]
    .join(' ')
    .trim();
}

export function ElementDetails({ fileId, earlierId, globalId, actions }: Props): ReactNode {
  const result = useAnswer([fileId, earlierId, globalId], async (ask) => {
    const read = async (id?: string): Promise<Element | null> =>
      id ? bimIn(await ask(ElementDetailsDocument, { id, globalId })).element : null;
    const [now, before] = await Promise.all([read(fileId), read(earlierId)]);
    return { now, before, element: now ?? before };
  });
  const shown = result.data?.element;
  return (
    <Details title={shown ? shown.name || className(shown.ifcType) : 'Element'}>
      <Loaded result={{ ...result, previousData: undefined }}>
        {({ now, before, element }) => {
          if (!element) return <Notice tone="warn">This model has no such element.</Notice>;
          const { bounds } = element;
          const middle = bounds?.min.map((min, axis) => (min + bounds.max[axis]) / 2);
          return (
            <>
              {now ? actions(middle) : <Notice tone="warn">It has been removed.</Notice>}
              <Properties element={element} before={before ?? element} mayFilter={!earlierId} />
            </>
          );
        }}
      </Loaded>
    </Details>
  );
}

function factsOf({
  name,
  ifcType,
  typeName,
  storey,
  materials,
  globalId,
}: Element): Record<string, string | null | undefined> {
  return {
    Name: name,
    Class: ifcType,
    Type: typeName,
    Storey: storey?.name,
    Materials: materials.join(', '),
    GlobalId: globalId,
  };
}

const propertiesOf = (element: Element): Property[] => [
  ...element.properties,
  ...element.quantities,
];

function Properties({
  element,
  before,
  mayFilter,
}: {
  element: Element;
  before: Element;
  mayFilter: boolean;
}): ReactNode {
  const [now, earlier] = [propertiesOf(element), propertiesOf(before)];
  const twinOf = (property: Property, among: Property[]): Property | undefined => {
    const named = among.filter(({ set, name }) => set === property.set && name === property.name);
    return named.find((each) => formatValue(each) === formatValue(property)) ?? named.at(0);
  };
  const gone = earlier
    .filter((each) => !twinOf(each, now))
    .map((each) => ({ ...each, value: null }));
  const all = [...now, ...gone];

  function valueOf(property: Property): ReactNode {
    const { set, name, value } = property;
    const text = formatValue(property);
    if (!mayFilter)
      return (
        <Revised
          now={text}
          before={formatValue(twinOf(property, earlier) ?? { value: null, unit: null })}
        />
      );
    if (typeof value === 'object') return text;
    const condition = {
      set: set ?? '',
      property: name,
      equals: JSON.stringify(value),
      search: '',
      class: '',
    };
    return (
      <button
        className="link"
        title="Colour every element that has this value"
        onClick={() => amendRoute(condition)}
      >
        {text}
      </button>
    );
  }

  const oldFacts = factsOf(before);
  return (
    <>
      <Facts
        facts={Object.entries(factsOf(element)).map(([name, text]) => [
          name,
          (text || oldFacts[name]) && <Revised now={text || '–'} before={oldFacts[name] || '–'} />,
        ])}
      />
      {[...new Set(all.map(({ set }) => set))].map((set) => (
        <Fragment key={set}>
          <h3>{set ?? 'Other properties'}</h3>
          <Facts
            facts={all.filter((each) => each.set === set).map((each) => [each.name, valueOf(each)])}
          />
        </Fragment>
      ))}
    </>
  );
}

function Revised({ now, before }: { now: string; before: string }): ReactNode {
  if (now === before) return now;
  return (
    <>
      <del>{before}</del> <ins>{now}</ins>
    </>
  );
}
