// Makes a large IFC file from a real export, by repeating its building across a site.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

/** This is a Revit export of 59 elements. The path is relative to the project's folder. */
export const REVIT_BUILDING = '../shared/bim/ifc/CPM.ifc';
/** This many copies of it come to 80 MB. */
export const LARGE_COPIES = 290;
/** This many copies have over 900,000 property values. */
export const RICH_COPIES = 510;

/** The copies stand on a grid with this many to a row, and this many length units apart. */
const [COLUMNS, SPACING] = [20, 100];
const GLOBAL_ID_DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$';

const RECORD = /^#(\d+) ?= ?(.*;)/gm;
/** A string is matched too, so that a `#` inside one is not taken for a reference. */
const STRING_OR_REFERENCE = /'[^']*'|#(\d+)/g;
const GLOBAL_ID = /(?<=^\w+\(')[0-3][\w$]{21}(?=',)/;
const ROOT_PLACEMENT = 'IFCLOCALPLACEMENT($,';

/**
 * Returns one project that holds a building `copies` times. Each copy has its own record numbers,
 * GlobalIds and place. The source must have each record on a line of its own.
 */
export function repeatedBuilding(copies: number, source = REVIT_BUILDING): Buffer {
  const text = readFileSync(source, 'latin1');
  const records = new Map(Array.from(text.matchAll(RECORD), ([, id, body]) => [Number(id), body]));
  const shared = findShared(records);
  // The three numbers after a copy's last record are for its placement.
  const stride = [...records.keys()].reduce((a, b) => Math.max(a, b)) + 3;

  const writeCopy = (copy: number): string => {
    const [first, place] = [copy * stride, (copy + 1) * stride - 2];
    const renumber = (found: string, id?: string): string =>
      id === undefined || shared.has(Number(id)) ? found : `#${first + Number(id)}`;
    const lines = [...records]
      .filter(([id]) => copy === 0 || !shared.has(id))
      .map(([id, body]) => {
        const fresh = body
          .replace(STRING_OR_REFERENCE, renumber)
          .replace(GLOBAL_ID, (globalId) => freshGlobalId(globalId, copy))
          .replace(ROOT_PLACEMENT, `IFCLOCALPLACEMENT(#${place},`);
        return `#${first + id}=${fresh}\n`;
      });
    const [x, y] = [copy % COLUMNS, Math.floor(copy / COLUMNS)].map((it) => it * SPACING);
    return `${lines.join('')}#${place}=${ROOT_PLACEMENT}#${place + 1});
#${place + 1}=IFCAXIS2PLACEMENT3D(#${place + 2},$,$);
#${place + 2}=IFCCARTESIANPOINT((${x}.,${y}.,0.));\n`;
  };

  const parts = [
    text.slice(0, text.search(RECORD)),
    ...Array.from({ length: copies }, (_, copy) => writeCopy(copy)),
    text.slice(text.lastIndexOf('ENDSEC;')),
  ];
  return Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
}

/** Finds what a file has only once: the project, its contexts, and all that they refer to. */
function findShared(records: Map<number, string>): Set<number> {
  const shared = new Set<number>();
  for (const [id, body] of records)
    if (/^IFC(PROJECT|GEOMETRICREPRESENTATIONSUBCONTEXT)\(/.test(body)) shared.add(id);
  for (const id of shared) {
    for (const [, target] of (records.get(id) ?? '').matchAll(STRING_OR_REFERENCE))
      if (target) shared.add(Number(target));
  }
  return shared;
}

/** A GlobalId is 128 bits in base 64, so the first of its 22 digits holds only two. */
function freshGlobalId(globalId: string, copy: number): string {
  const bytes = createHash('sha256').update(`${copy} ${globalId}`).digest().subarray(0, 22);
  return Array.from(bytes, (byte, i) => GLOBAL_ID_DIGITS[byte % (i === 0 ? 4 : 64)]).join('');
}
