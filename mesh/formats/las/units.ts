// Finds the units of a LAS file in its coordinate system, which is WKT or GeoTIFF keys.
import type { Header } from './header.js';

const [WKT_RECORD, KEYS_RECORD] = [2112, 34735];
const [MODEL_TYPE, PROJECTION, HORIZONTAL_UNIT, VERTICAL_UNIT] = [1024, 3072, 3076, 4099];
const GEOGRAPHIC = 2;

const US_FOOT = 1200 / 3937;
const UNITS_BY_CODE: Partial<Record<number, number>> = { 9001: 1, 9002: 0.3048, 9003: US_FOOT };
/** Some writers give a unit's name with the factor 1, so a name that we know comes first. */
const UNITS_BY_NAME: [RegExp, number][] = [
  [/^(us.?survey.?f(oo|ee)t|f(oo|ee)t.?us|us.?f(oo|ee)?t|ftus)$/i, US_FOOT],
  [/^(international.?f(oo|ee)t|f(oo|ee)t.?intl?)$/i, 0.3048],
  [/^met(er|re)s?$/i, 1],
];
const MAX_WKT_DEPTH = 32;

export interface Units {
  /** These are metres to a unit, where the file says. */
  horizontal?: number;
  vertical?: number;
  /** If true, X and Y are a longitude and a latitude. */
  isGeographic?: boolean;
  /** This is the EPSG code of the projection. */
  projection?: number;
}

/** Returns undefined if the file names no coordinate system. */
export function readUnits({ records, prefersWkt }: Header): Units | undefined {
  const [wkt, keys] = [records.get(WKT_RECORD), records.get(KEYS_RECORD)];
  const found = [keys && unitsOfKeys(keys), wkt && unitsOfWkt(wkt.toString('latin1'))];
  const [first, second] = prefersWkt ? found.reverse() : found;
  if (!first || !second) return first ?? second;
  const plan = first.horizontal || first.isGeographic ? first : second;
  return { ...plan, vertical: first.vertical ?? second.vertical };
}

function unitsOfKeys(record: Buffer): Units {
  const keys = new Map<number, number>();
  // A key whose second number is not 0 has its value in another record.
  for (let at = 8; at + 8 <= record.length; at += 8)
    if (record.readUInt16LE(at + 2) === 0)
      keys.set(record.readUInt16LE(at), record.readUInt16LE(at + 6));
  return {
    horizontal: UNITS_BY_CODE[keys.get(HORIZONTAL_UNIT) ?? 0],
    vertical: UNITS_BY_CODE[keys.get(VERTICAL_UNIT) ?? 0],
    isGeographic: keys.get(MODEL_TYPE) === GEOGRAPHIC,
    projection: keys.get(PROJECTION),
  };
}

/** A projected system holds a geographic one, whose unit is the degree, so nesting matters. */
function unitsOfWkt(text: string): Units {
  const units: Units = {};
  const path: string[] = [];
  let isProjected = false;
  for (const token of text.matchAll(/"[^"]*"|(\w+)\s*([[(])?|([\])])/g)) {
    const [, word, opens, closes] = token as (string | undefined)[];
    if (closes) path.pop();
    if (!word || !opens) continue;
    const keyword = word.toUpperCase();
    const owner = path.findLast((it) => it !== 'AXIS' && it !== 'CS') ?? '';
    // The target of a bound system is not the one that the points are in.
    const isOwn = !path.includes('TARGETCRS');
    if (path.push(keyword) > MAX_WKT_DEPTH) break;
    if (!isOwn) continue;
    if (/^PROJ(CS|CRS|ECTEDCRS)$/.test(keyword)) isProjected = true;
    if (/^GEOG(CS|CRS|RAPHICCRS)$/.test(keyword)) units.isGeographic = true;
    if (!/^(LENGTH)?UNIT$/.test(keyword)) continue;
    const metres = metresOf(text.slice(token.index, token.index + 200));
    if (/^VERT/.test(owner)) units.vertical ??= metres;
    else if (/^(PROJ|LOCAL_CS|ENG|GEOCCS)/.test(owner)) units.horizontal ??= metres;
  }
  return { ...units, isGeographic: units.isGeographic && !isProjected };
}

function metresOf(unit: string): number | undefined {
  const [, name = '', factor] = /"([^"]*)"\s*,\s*([\d.e+-]+)/i.exec(unit) ?? [];
  const known = UNITS_BY_NAME.find(([pattern]) => pattern.test(name))?.[1];
  // A plain "foot" is either kind, and its factor tells which.
  if (/^f(oo|ee)?t$/i.test(name) && Number(factor) === 1) return 0.3048;
  return known ?? (Number(factor) > 0 ? Number(factor) : undefined);
}
