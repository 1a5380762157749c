import { useQuery } from '@apollo/client/react';
import type { ReactNode } from 'react';
import { ActivityDocument, type ActivityQuery } from '../generated/operations.js';
import { counted, formatBytes } from '../ui/labels.js';
import { Loaded } from '../ui/loaded.js';

type Row = ActivityQuery['activity'][number];
type Measure = Exclude<keyof Row, 'at' | 'callerId'>;

export const DAY_MS = 86_400_000;
const DAYS = 30;

const measures: [Measure, string][] = [
  ['requestCount', 'Requests'],
  ['cost', 'Query cost'],
  ['jobCount', 'Jobs'],
  ['failedJobCount', 'Failed jobs'],
  ['downloadedBytes', 'Downloaded'],
];

const dates = new Intl.DateTimeFormat(undefined, {
  day: 'numeric',
  month: 'short',
  timeZone: 'UTC',
});

function sumOf(rows: Row[], measure: Measure): number {
  return rows.reduce((sum, row) => sum + row[measure], 0);
}

function figureOf(rows: Row[], measure: Measure): string {
  const sum = sumOf(rows, measure);
  return measure === 'downloadedBytes' ? formatBytes(sum) : Math.round(sum).toLocaleString();
}

/** Shows the last 30 days of one caller, or of all. The gateway counts days in UTC. */
export function Activity({ callerId }: { callerId?: string }): ReactNode {
  const first = (Math.floor(Date.now() / DAY_MS) - DAYS + 1) * DAY_MS;
  const result = useQuery(ActivityDocument, { variables: { from: new Date(first).toISOString() } });
  return (
    <Loaded result={result}>
      {({ activity }) => (
        <Days
          first={first}
          rows={activity.filter((row) => !callerId || row.callerId === callerId)}
        />
      )}
    </Loaded>
  );
}

function Days({ first, rows }: { first: number; rows: Row[] }): ReactNode {
  if (rows.length === 0) return <p className="muted">Nothing in the last {DAYS} days.</p>;
  const days = Array.from({ length: DAYS }, (_, index) => {
    const start = first + index * DAY_MS;
    const own = rows.filter(({ at }) => Date.parse(at) === start);
    return { date: dates.format(start), own, requests: sumOf(own, 'requestCount') };
  });
  const peak = Math.max(1, ...days.map(({ requests }) => requests));

  return (
    <div className="stack activity">
      <dl>
        {measures.map(([measure, label]) => (
          <div key={measure}>
            <dt>{label}</dt>
            <dd>{figureOf(rows, measure)}</dd>
          </div>
        ))}
      </dl>
      <div>
        <div className="day-bars" aria-hidden="true">
          {days.map(({ date, requests }) => (
            <span
              key={date}
              title={`${date}: ${counted(requests, 'request')}`}
              style={{ height: `${(100 * requests) / peak}%` }}
            />
          ))}
        </div>
        <small>Requests on each of the last {DAYS} days, in UTC</small>
      </div>
      <details>
        <summary>Day by day</summary>
        <table>
          <thead>
            <tr>
              <th>Day</th>
              {measures.map(([measure, label]) => (
                <th key={measure}>{label}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {days
              .filter(({ own }) => own.length > 0)
              .reverse()
              .map(({ date, own }) => (
                <tr key={date}>
                  <th scope="row">{date}</th>
                  {measures.map(([measure]) => (
                    <td key={measure}>{figureOf(own, measure)}</td>
                  ))}
                </tr>
              ))}
          </tbody>
        </table>
      </details>
    </div>
  );
}
