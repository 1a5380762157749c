import { type ReactNode, useEffect, useState } from 'react';

const TICK_MS = 15_000;
const relative = new Intl.RelativeTimeFormat('en');
const secondsIn = { year: 31_557_600, month: 2_629_800, day: 86_400, hour: 3600, minute: 60 };

function wordsFor(seconds: number): string {
  const fit = Object.entries(secondsIn).find(([, length]) => Math.abs(seconds) >= length);
  if (!fit) return 'just now';
  return relative.format(Math.trunc(seconds / fit[1]), fit[0] as keyof typeof secondsIn);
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
