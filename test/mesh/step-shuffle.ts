// Saves an IFC file again as another export of the same building would. It has a small parser of
// its own, so that it shares no mistake with the reader.

/** A value is a token as it is written, a list, or a typed value such as `IFCLABEL('a')`. */
export type StepValue = string | StepValue[] | StepCall;

export interface StepCall {
  type: string;
  values: StepValue[];
}

export interface StepModel {
  header: string;
  /** A record's key is its name, such as `#12`. */
  records: Map<string, StepCall>;
}

const TOKEN = /\/\*[\s\S]*?\*\/|'(?:\\\\|\\X\d\\|\\S\\'|[^']|'')*'|[(),;=]|[^\s(),;=']+/g;

/** Maps each class to the positions of its arguments that are sets, whose order means nothing. */
const SETS: [RegExp, number[]][] = [
  [/^IFCREL(AGGREGATES|CONTAINED|DEFINES|ASSOCIATES|ASSIGNS|REFERENCED)/, [4, 5]],
  [/^IFC(PROPERTYSET|ELEMENTQUANTITY)$/, [4, 5]],
  [/^IFC(\w+TYPE|DOORSTYLE|WINDOWSTYLE)$/, [5]],
  [/^IFC(SHAPEREPRESENTATION|COMPLEXPROPERTY)$/, [3]],
  [/^IFC(CLOSEDSHELL|OPENSHELL|CONNECTEDFACESET|FACE|UNITASSIGNMENT|DERIVEDUNIT)$/, [0]],
  [/^IFC(SHELLBASEDSURFACEMODEL|FACEBASEDSURFACEMODEL|MATERIALLIST)$/, [0]],
  [/^IFC(POLYGONALFACESET|PRODUCTDEFINITIONSHAPE|MATERIALCONSTITUENTSET)$/, [2]],
  [/^IFCARBITRARYPROFILEDEFWITHVOIDS$/, [3]],
];

/** Read a file's bytes as `latin1`, and write them so, to keep whatever encoding it has. */
export function parseStep(text: string): StepModel {
  const { index, 0: opening } = /ENDSEC;[\s\S]*?\bDATA;/.exec(text)!;
  const start = index + opening.length;
  const tokens = (text.slice(start).match(TOKEN) ?? []).filter((it) => !it.startsWith('/*'));
  let at = 0;
  const list = (): StepValue[] => {
    const values: StepValue[] = [];
    for (at++; tokens[at] !== ')';) {
      if (tokens[at] === ',') at++;
      else if (tokens[at] === '(') values.push(list());
      else values.push(tokens[at + 1] === '(' ? call() : tokens[at++]);
    }
    at++;
    return values;
  };
  const call = (): StepCall => ({ type: tokens[at++].toUpperCase(), values: list() });
  const records = new Map<string, StepCall>();
  for (; tokens[at].startsWith('#'); at++) records.set(tokens[(at += 2) - 2], call());
  return { header: text.slice(0, start), records };
}

export function writeStep({ header, records }: StepModel, newline = '\n'): string {
  const write = (value: StepValue): string => {
    if (typeof value === 'string') return value;
    return Array.isArray(value) ? `(${value.map(write).join()})` : value.type + write(value.values);
  };
  const lines = [...records].map(([name, record]) => `${name}=${write(record)};`);
  return [...header.split(/\r?\n/), ...lines, 'ENDSEC;', 'END-ISO-10303-21;', ''].join(newline);
}

/** Changes every token in a list of values, however deep. */
export function mapTokens(values: StepValue[], change: (token: string) => string): StepValue[] {
  return values.map((value) => {
    if (typeof value === 'string') return change(value);
    if (Array.isArray(value)) return mapTokens(value, change);
    return { ...value, values: mapTokens(value.values, change) };
  });
}

export const isReal = (token: string) => /^[-+]?\d+\.\d*(E[-+]?\d+)?$/i.test(token);

/** Writes a number with no loss. */
export const real = (value: number) => value.toExponential(16).toUpperCase();

/** Returns a generator of numbers from 0 up to 1. */
export function seeded(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (Math.imul(state ^ (state >>> 16), 0x45d9f3b) >>> 0) / 2 ** 32;
  };
}

/**
 * Renumbers and reorders the records, shuffles their sets, dates the owner history anew, and
 * changes the line endings and the spelling of the numbers.
 */
export function shuffleStep(text: string, seed: number): string {
  const random = seeded(seed);
  const shuffle = <Item>(items: Item[]): Item[] =>
    items
      .map((item) => ({ item, rank: random() }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => item);
  const { header, records } = parseStep(text);
  const names = new Map(shuffle([...records.keys()]).map((name, i) => [name, `#${2 * i + 1}`]));
  const respell = (token: string) => {
    // A reference to a record that is missing must not come to name one.
    if (token.startsWith('#')) return names.get(token) ?? '#2';
    return isReal(token) ? real(Number(token)) : token;
  };
  // A colour map lists its colours in the order of the faces.
  const coloured = new Set(
    [...records.values()]
      .filter(({ type }) => type === 'IFCINDEXEDCOLOURMAP')
      .map(({ values }) => values[0]),
  );
  const shuffled = shuffle([...records]).map(([name, record]): [string, StepCall] => {
    const values = mapTokens(record.values, respell);
    const sets = SETS.find(([pattern]) => pattern.test(record.type))?.[1] ?? [];
    for (const at of coloured.has(name) ? [] : sets) {
      if (Array.isArray(values[at])) values[at] = shuffle(values[at]);
    }
    if (record.type === 'IFCOWNERHISTORY') values[7] = String(Math.floor(random() * 1e9));
    return [respell(name), { type: record.type, values }];
  });
  return writeStep({ header, records: new Map(shuffled) }, text.includes('\r\n') ? '\n' : '\r\n');
}
