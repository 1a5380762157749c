import { type ReactNode, useEffect, useState } from 'react';

const TICK_MS = 15_000;
const relative = new Intl.RelativeTimeFormat('en');
const secondsIn = { year: 31_557_600, month: 2_629_800, day: 86_400, hour: 3600, minute: 60 };

/** Rounds to the largest unit that fits twice, so that a day and a half is neither 1 day nor 2. */
function wordsFor(seconds: number): string {
  const span = Math.abs(seconds);
  if (span < secondsIn.minute) return 'just now';
  const units = Object.keys(secondsIn) as (keyof typeof secondsIn)[];
  const unit = units.find((each) => span >= 2 * secondsIn[each]) ?? 'minute';
  return relative.format(Math.round(seconds / secondsIn[unit]), unit);
}

/** Shows a time relative to now, and keeps it current. */
export function Ago({ time }: { time: string }): ReactNode {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), TICK_MS);
    return () => clearInterval(timer);
  }, []);
  return (
    <time dateTime={time} title={new Date(time).toLocaleString()}>
      {wordsFor((Date.parse(time) - now) / 1000)}
    </time>
  );
}
