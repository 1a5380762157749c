// Works out, from its first lines, how a text file of points is laid out. No standard says.
import type { Warnings } from '../../checks/warnings.js';
import { MeshError, quote } from '../../errors.js';

export interface Dialect {
  /** With a comma, blanks also part the fields. With any other separator they do not. */
  separator: string;
  decimalComma: boolean;
}

/** Each of these gives the indices of its columns. */
export interface Columns {
  position: number[];
  color?: number[];
  normal?: number[];
  intensity?: number;
}

export interface Layout extends Dialect, Columns {
  /** This many lines, such as a title and a header, are passed over. */
  headLines: number;
}

/** Where two fit equally many lines, the earlier is taken. */
const SEPARATORS = [';', '|', ','];
/** A tab is a blank like any other, except where spaces group the thousands between tabs. */
const SPACED_THOUSANDS = /(^|\t)-?\d{1,3}( \d{3})+[.,]\d+\t/;

// prettier-ignore
const NAMES = {
  position: [/^(x|e|east(ing)?|rechtswert|ost)$/, /^(y|n|north(ing)?|hochwert|nord)$/, /^(z|h|elev(ation)?|height|alt(itude)?|höhe)$/],
  color: [/^(r|red|rf)$/, /^(g|green|gf)$/, /^(b|blue|bf)$/],
  normal: [/^n(ormal)?x$/, /^n(ormal)?y$/, /^n(ormal)?z$/],
  intensity: [/^(i|(scalar)?intensity|reflectance|amplitude)$/],
};

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** Thousands are told from decimals by standing before a decimal mark of the other kind. */
const GROUPED = /^[+-]?\d{1,3}([.,' ’])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+$/;
const NO_NUMBER = /^[+-]?(nan(\(\w*\))?|inf(inity)?|1[.,]#\w+)$/i;

/** Reads a field as a spreadsheet may have written it. Returns undefined if it is no number. */
export function numberOf(field: string, { decimalComma }: Dialect): number | undefined {
  let text = field.normalize('NFKC').replace(/^"|"$/g, '').trim().replace('−', '-');
  const grouping = GROUPED.exec(text)?.[1];
  if (grouping) text = text.replaceAll(grouping, '');
  if (decimalComma || grouping) text = text.replace(',', '.');
  if (NUMBER.test(text)) return Number(text);
  return NO_NUMBER.test(text) ? NaN : undefined;
}

export function splitLine(line: string, { separator, decimalComma }: Dialect): string[] {
  const comma = decimalComma ? '(?<!\\d),|,(?!\\d)' : ',';
  const gap = separator === ',' ? `\\s*(?:${comma})\\s*|[ \\t]+` : `\\s*[${separator}]\\s*`;
  const fields = [''];
  // A spreadsheet that has a whole line in one cell puts quotes around it.
  line
    .replace(/^\s*"([^"]*)"\s*$/, '$1')
    .trim()
    .split(/("[^"]*")/)
    .forEach((part, i) => {
      const [first, ...rest] = i % 2 ? [part] : part.split(new RegExp(gap));
      fields[fields.length - 1] += first;
      fields.push(...rest);
    });
  return fields;
}

export function isComment(line: string): boolean {
  // A spreadsheet's error, such as #N/A or #REF!, stands where a number should.
  return /^\s*(#(?!N\/A|[A-Z/0]+[!?])|\/\/|%|!)/.test(line);
}

/** Returns undefined if no line holds a point. */
export function findLayout(lines: string[], warnings: Warnings): Layout | undefined {
  const hasTabs = lines.some((line) => SPACED_THOUSANDS.test(line));
  const dialects = (hasTabs ? ['\t', ...SEPARATORS] : SEPARATORS).flatMap((separator) =>
    [true, false].map((decimalComma) => ({ separator, decimalComma })),
  );
  const trials = dialects.map((dialect) => {
    const parsed = lines.map((line) =>
      isComment(line) ? [] : splitLine(line, dialect).map((field) => numberOf(field, dialect)),
    );
    return { dialect, parsed, rows: parsed.filter(isPoint) };
  });
  const { dialect, parsed, rows } = trials.reduce((best, it) =>
    it.rows.length > best.rows.length ? it : best,
  );
  if (rows.length === 0) return undefined;

  const shapes = rows.map((row) => String(numbered(row)));
  const tallies = shapes.map((shape) => shapes.filter((it) => it === shape).length);
  const commonest = tallies.lastIndexOf(Math.max(...tallies));
  const usual = rows[commonest];
  // A title may have numbers too. A line that lacks only one of a point's is a damaged point.
  const firstPoint = parsed.findIndex((row) =>
    row.length === usual.length
      ? numbered(usual).filter((i) => row[i] === undefined).length <= 1
      : isPoint(row) && String(numbered(usual)).startsWith(String(numbered(row))),
  );
  const body = lines.filter((_, i) => i >= firstPoint && isPoint(parsed[i]));
  const decimalComma = dialect.decimalComma && hasDecimalCommas(body, dialect);
  const points = rows.filter((_, i) => shapes[i] === shapes[commonest]);
  const named = lines.slice(0, firstPoint).map((line) => namedColumns(line, dialect));
  const header = named.findLastIndex(Boolean);
  const columns = named[header] ?? guessColumns(points, warnings);

  const used = Object.values(columns).flat();
  const unread = numbered(usual).flatMap((i) => (used.includes(i) ? [] : i + 1));
  if (unread.length > 0)
    warnings.add('UNSUPPORTED_CONTENT', `These XYZ columns are not read: ${unread.join(', ')}.`);
  return { ...dialect, decimalComma, ...columns, headLines: header < 0 ? firstPoint : header + 1 };
}

type Row = (number | undefined)[];

function isPoint(row: Row): boolean {
  return numbered(row).length >= 3;
}

/** Lists the columns that hold numbers. */
function numbered(row: Row): number[] {
  return row.flatMap((value, i) => (value === undefined ? [] : i));
}

/** Refuses a file in which a comma may mark either decimals or thousands. */
function hasDecimalCommas(lines: string[], dialect: Dialect): boolean {
  const fields = lines.flatMap((line) => splitLine(line, dialect));
  const [withComma, withPoint] = [/^"?[+-]?\d+,\d+/, /^"?[+-]?\d+\.\d+/].map((pattern) =>
    fields.filter((it) => pattern.test(it) && !GROUPED.test(it.replaceAll('"', ''))),
  );
  const isDoubtful = (field: string): boolean => /^"?[+-]?[1-9]\d{0,2}[.,]\d{3}"?$/.test(field);
  const isMixed = withComma.length > 0 && withPoint.length > 0;
  if (isMixed && (withComma.every(isDoubtful) || withPoint.every(isDoubtful))) {
    throw new MeshError(
      'MALFORMED',
      `XYZ: one of ${quote(withComma[0])} and ${quote(withPoint[0])} may mark thousands. Save the file with one decimal mark and no other.`,
    );
  }
  return withComma.length > 0 || dialect.separator !== ',';
}

/** Reads a header such as `//X Y Z R G B` or `Point;Northing [m];Easting [m];Height [m]`. */
function namedColumns(line: string, dialect: Dialect): Columns | undefined {
  const bare = line.replace(/^\s*(#|\/\/|%|!)+|\s*(\([^()]*\)|\[[^[\]]*\])/g, '').toLowerCase();
  // A name may have a space in it, unless spaces are all that part the names.
  const separator = [dialect.separator, '\t'].find((it) => bare.includes(it)) ?? ' ';
  const names = bare
    .trim()
    .split(separator === ' ' ? /\s+/ : separator)
    .map((name) => name.replace(/[^\p{L}]|coord(inate)?|pos(ition)?|colou?r/gu, ''));
  const find = (patterns: RegExp[]): number[] | undefined => {
    const found = patterns.map((pattern) => names.findIndex((name) => pattern.test(name)));
    return found.includes(-1) ? undefined : found;
  };
  const position = find(['x', 'y', 'z'].map((it) => new RegExp(`^${it}$`))) ?? find(NAMES.position);
  const [color, normal] = [find(NAMES.color), find(NAMES.normal)];
  return position && { position, color, normal, intensity: find(NAMES.intensity)?.[0] };
}

/** Tells the columns by their values. The position comes first, unless a point's number does. */
function guessColumns(rows: Row[], warnings: Warnings): Columns {
  let rest = numbered(rows[0]);
  const valuesOf = (columns: number[]): number[] =>
    rows.flatMap((row) => columns.map((i) => row[i] ?? NaN)).filter(Number.isFinite);
  const take = (columns?: number[]): number[] | undefined => {
    rest = rest.filter((i) => !columns?.includes(i));
    return columns;
  };
  const triples = (): number[][] => rest.slice(2).map((_, i) => rest.slice(i, i + 3));

  const counts = valuesOf([rest[0]]).every(
    (it, i, all) => Number.isInteger(it) && it === all[0] + i,
  );
  const precedesPosition =
    rest.length > 3 && rest.slice(1, 4).every((i) => isFractional(valuesOf([i])));
  if (counts && rows.length > 2 && precedesPosition) {
    take([rest[0]]);
    warnings.add(
      'GUESSED',
      'The first XYZ column counts up, so it is taken to number the points. A header line such as "id x y z" would settle it.',
    );
  }
  const position = rest.slice(0, 3);
  take(position);

  const isNormal = (triple: number[]): boolean =>
    valuesOf(triple).some((value) => value !== 0) &&
    rows.every((row) => {
      const length = Math.hypot(...triple.map((i) => row[i] ?? 0));
      return !(length > 0 && Math.abs(length - 1) > 0.02);
    });
  const normal = take(triples().findLast(isNormal));

  const within = (most: number) => (triple: number[]) => {
    const values = valuesOf(triple);
    return values.every((it) => it >= 0 && it <= most) && (most === 1 || !isFractional(values));
  };
  // PTS has the intensity before the colour. A last column that is always 255 is an alpha.
  const hasAlpha = valuesOf(rest.slice(3, 4)).every((value) => value === 255);
  const candidates = rest.length === 4 && !hasAlpha ? triples().reverse() : triples();
  const color = take([255, 65_535, 1].map((most) => candidates.find(within(most))).find(Boolean));
  return { position, color, normal, intensity: rest.at(0) };
}

function isFractional(values: number[]): boolean {
  return !values.every(Number.isInteger);
}
