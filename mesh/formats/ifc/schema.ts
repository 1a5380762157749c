// The classes of each IFC schema, which web-ifc generates from buildingSMART's definitions.
import { malformed, MeshError, quote } from '../../errors.js';
import { webIfc } from './web-ifc.js';

export type SchemaName = 'IFC2X3' | 'IFC4' | 'IFC4X3';

const schemaNames: SchemaName[] = ['IFC2X3', 'IFC4', 'IFC4X3'];

/**
 * Returns the schema that a file's header names. web-ifc knows only some names for each schema, so
 * a name such as `IFC2X3_TC1` loses its suffix in `bytes`.
 */
export function normalizeSchema(bytes: Buffer): SchemaName {
  const found = /FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'/.exec(bytes.toString('latin1', 0, 65536));
  if (!found) throw malformed('IFC', 'the header', 'it names no FILE_SCHEMA');
  const [statement, given] = found;
  for (const name of [given.toUpperCase(), /IFC\d(X\d)?/.exec(given.toUpperCase())?.[0] ?? '']) {
    const aliases = webIfc.SchemaNames.find((each) => each?.includes(name));
    const schema = schemaNames.find((each) => aliases?.includes(each));
    if (!schema) continue;
    const start = found.index + statement.length - given.length - 1;
    bytes.write(`${name}'`.padEnd(given.length + 1), start, 'latin1');
    return schema;
  }
  const problem = `the schema is ${quote(given)}, and we read IFC2X3, IFC4 and IFC4X3`;
  throw new MeshError('UNSUPPORTED', `IFC, the header: ${problem}.`);
}

const classesBySchema = new Map<SchemaName, Map<string, string[]>>();

/**
 * Returns a class and its supertypes, nearest first, for a keyword such as `IFCWALL`. Exporters use
 * classes of other schemas than the one they name, so those are tried next.
 */
export function ancestryOf(keyword: string, schema: SchemaName): string[] {
  for (const name of [schema, ...schemaNames.toReversed()]) {
    const classes = classesBySchema.get(name) ?? listClasses(name);
    classesBySchema.set(name, classes);
    const ancestry = classes.get(keyword);
    if (ancestry) return ancestry;
  }
  return [keyword];
}

let keywordsByCode: Map<unknown, string> | undefined;

/** Returns the class for which web-ifc has this code number, if there is one. */
export function classOfCode(code: number, schema: SchemaName): string | undefined {
  keywordsByCode ??= new Map(
    Object.entries(webIfc).flatMap(([name, value]) => (/^IFC/.test(name) ? [[value, name]] : [])),
  );
  const keyword = keywordsByCode.get(code);
  return keyword && ancestryOf(keyword, schema)[0];
}

function listClasses(schema: SchemaName): Map<string, string[]> {
  const classes = new Map<string, string[]>();
  for (const [name, value] of Object.entries(webIfc[schema])) {
    const ancestry = [name];
    let parent = Object.getPrototypeOf(value) as { name?: string };
    for (; parent.name && parent !== webIfc.IfcLineObject;) {
      ancestry.push(parent.name);
      parent = Object.getPrototypeOf(parent) as { name?: string };
    }
    classes.set(name.toUpperCase(), ancestry);
  }
  return classes;
}
