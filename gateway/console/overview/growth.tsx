import { useQuery } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import { GrowthDocument, type GrowthQuery, type Period } from '../generated/operations.js';
import { Options } from '../ui/form.js';
import { Card } from '../ui/heading.js';
import { formatBytes } from '../ui/labels.js';
import { Loaded } from '../ui/loaded.js';
import { describe, inVendorOrder, type Share, sumOf } from './charts.js';

const DAY_MS = 86_400_000;
const spans: Record<Period, string> = { DAY: '30 days', WEEK: '26 weeks', MONTH: '2 years' };
const periods: Record<Period, { ms: number; count: number; day?: 'numeric' }> = {
  DAY: { ms: DAY_MS, count: 30, day: 'numeric' },
  WEEK: { ms: 7 * DAY_MS, count: 26, day: 'numeric' },
  MONTH: { ms: 30.44 * DAY_MS, count: 24 },
};

/** Charts storage over time. `now` is the present usage, which the last column follows. */
export function Growth({ now }: { now: Share[] }): ReactNode {
  const [period, setPeriod] = useState<Period>('DAY');
  const choice = (
    <select
      aria-label="Span of time"
      value={period}
      onChange={({ target }) => setPeriod(target.value as Period)}
    >
      <Options labels={spans} />
    </select>
  );
  return (
    <Card title="Growth" aside={choice}>
      <History key={period} period={period} now={now} />
    </Card>
  );
}

function History({ period, now }: { period: Period; now: Share[] }): ReactNode {
  const { ms, count } = periods[period];
  const [from] = useState(() => new Date(Date.now() - (count - 1) * ms).toISOString());
  const result = useQuery(GrowthDocument, { variables: { period, from }, fetchPolicy: 'no-cache' });
  return (
    <Loaded result={result}>
      {({ usageHistory: points }) =>
        points.length < 2 ? (
          <p className="muted">Growth shows here from the second {period.toLowerCase()} on.</p>
        ) : (
          <Columns
            period={period}
            points={points.map((point) =>
              point === points.at(-1) ? { ...point, usage: now } : point,
            )}
          />
        )
      }
    </Loaded>
  );
}

interface ColumnsProps {
  period: Period;
  points: GrowthQuery['usageHistory'];
}

function Columns({ period, points }: ColumnsProps): ReactNode {
  const { ms, day } = periods[period];
  // The gateway's periods begin at midnight in UTC.
  const dateOf = (at: string): string =>
    new Date(at).toLocaleDateString(undefined, {
      day,
      month: 'short',
      year: 'numeric',
      timeZone: 'UTC',
    });
  const [first, last] = [points[0], points[points.length - 1]];
  const highest = Math.max(...points.map(({ usage }) => sumOf(usage)));
  const gain = sumOf(last.usage) - sumOf(first.usage);
  const trend =
    gain === 0 ? 'No change' : `${gain > 0 ? 'Up' : 'Down'} ${formatBytes(Math.abs(gain))}`;

  return (
    <>
      <p className="muted">
        <strong>{trend}</strong> since {dateOf(first.at)}
      </p>
      <div className="growth">
        <small className="figure" aria-hidden="true">
          <span>{formatBytes(highest)}</span>
          <span>0</span>
        </small>
        <ol>
          {points.map(({ at, usage }) => {
            const shares = inVendorOrder(usage);
            const label = [`${dateOf(at)}: ${formatBytes(sumOf(usage))}`, ...shares.map(describe)];
            // A period that has no snapshot leaves a gap.
            const gridColumn = 1 + Math.round((Date.parse(at) - Date.parse(first.at)) / ms);
            return (
              <li key={at} style={{ gridColumn }}>
                <div role="img" aria-label={label.join(', ')} title={label.join('\n')}>
                  {shares.map(({ vendor, size }) => (
                    <span
                      key={vendor}
                      data-vendor={vendor}
                      style={{ height: `${(100 * size) / (highest || 1)}%` }}
                    />
                  ))}
                </div>
              </li>
            );
          })}
        </ol>
        <small aria-hidden="true">
          <span>{dateOf(first.at)}</span>
          <span>Now</span>
        </small>
      </div>
    </>
  );
}
