/** Lines up rows of text in columns. */
export function table(rows: readonly string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lineOf = (row: string[]): string =>
    row.map((cell, column) => cell.padEnd(widths[column])).join('  ');
  return rows.map((row) => lineOf(row).trimEnd()).join('\n');
}

/** Text from elsewhere, without the control characters that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
