// Prints a benchmark's figures, and whether each met its target.
/** Formats a number to three significant figures, or as a whole number from 1,000 up. */
export function figure(value: number): string {
  return value.toLocaleString(
    'en',
    value >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}

export function note(text: string): void {
  console.log(`        ${text}`);
}

/** A missed target fails the run, once every row has been measured. */
export function verdict(isMet: boolean, text: string): void {
  console.log(`${isMet ? 'met   ' : 'MISSED'}  ${text}`);
  if (!isMet) process.exitCode = 1;
}

export function under(what: string, value: number, limit: number, unit: string): void {
  verdict(value < limit, `${what}: ${figure(value)} ${unit} (under ${limit})`);
}

export function atLeast(what: string, times: number, target: number): void {
  verdict(times >= target, `${what}: ${figure(times)} times (at least ${target})`);
}
