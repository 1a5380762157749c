// A typed wrapper around web-ifc, the WebAssembly library that parses IFC and builds its geometry.
import { createRequire } from 'node:module';
import type * as WebIfc from 'web-ifc';
import { describeError, malformed, MeshError, quote } from '../../errors.js';
import { asBuffer } from '../../io/text.js';

/** web-ifc is 6 MB of CommonJS, which `import` would scan for its exports before running it. */
const webIfc = createRequire(import.meta.url)('web-ifc') as typeof WebIfc;

/** With web-ifc's default of 12, a round column's cross-section is 5% too small. */
const CIRCLE_SEGMENTS = 24;

/** One argument of a record, as web-ifc gives it. */
export type Argument = null | { type: number; value: unknown } | Argument[];

export function textOf(argument: Argument | undefined): string {
  const value = argument && !Array.isArray(argument) ? argument.value : undefined;
  return typeof value === 'string' ? value : '';
}

/** Returns the id that an argument refers to, or all the ids in a list. */
export function idsOf(argument: Argument | undefined): number[] {
  if (Array.isArray(argument)) return argument.flatMap(idsOf);
  return argument?.type === webIfc.REF ? [Number(argument.value)] : [];
}

export function toReference(id: number): Argument {
  return { type: webIfc.REF, value: id };
}

/** web-ifc reads a real into `value`, but writes it from `internalValue`. */
function toWritable(argument: Argument): unknown {
  if (Array.isArray(argument)) return argument.map(toWritable);
  return argument && { ...argument, internalValue: argument.value };
}

/** A piece of an element's shape. */
export interface Solid {
  /** The id is the same for every instance of a mapped item. */
  id: number;
  /** Holds a position and a normal for each vertex, relative to the solid's own centre. */
  vertices: Float32Array;
  indices: Uint32Array;
  /** Transforms the solid into world space, in metres and Y-up. */
  matrix: number[];
  /** Holds sRGB and alpha. It is absent if the file gives no style. */
  color?: number[];
}

/** An instance of the WebAssembly module, and the lines that it has printed. */
interface Engine {
  api: WebIfc.IfcAPI;
  log: string[];
}

/** An engine's memory never shrinks, so only a small and healthy one is kept for the next file. */
let spareEngine: Engine | undefined;
const MAX_SPARE_MEMORY = 2 ** 26;

async function takeEngine(): Promise<Engine> {
  const spare = spareEngine;
  spareEngine = undefined;
  if (spare) return spare;
  const engine: Engine = { api: new webIfc.IfcAPI(), log: [] };
  await withConsoleInto(engine.log, () => engine.api.Init());
  return engine;
}

/**
 * web-ifc knows only some names for each schema, so a name such as `IFC2X3_TC1` loses its suffix.
 */
function normalizeSchema(bytes: Buffer): void {
  const found = /FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'/.exec(bytes.toString('latin1', 0, 65536));
  if (!found) throw malformed('IFC', 'the header', 'it names no FILE_SCHEMA');
  const [statement, given] = found;
  const names = [given.toUpperCase(), /IFC\d(X\d)?/.exec(given.toUpperCase())?.[0]];
  const known = names.find((name) => webIfc.SchemaNames.flat().includes(name ?? ''));
  if (!known) {
    const problem = `the schema is ${quote(given)}, and we read IFC2X3, IFC4 and IFC4X3`;
    throw new MeshError('UNSUPPORTED', `IFC, the header: ${problem}.`);
  }
  const start = found.index + statement.length - given.length - 1;
  bytes.write(`${known}'`.padEnd(given.length + 1), start, 'latin1');
}

export class IfcModel {
  private threw = false;

  private constructor(
    private readonly api: WebIfc.IfcAPI,
    private readonly handle: number,
    private readonly log: string[],
  ) {}

  /** Opens a file for as long as `use` runs. It may change `bytes`. */
  static async with<T>(bytes: Uint8Array, use: (model: IfcModel) => T): Promise<T> {
    normalizeSchema(asBuffer(bytes));
    const { api, log } = await takeEngine();
    // web-ifc holds its tokens in blocks of this size, and by default takes 64 MB for the first.
    const TAPE_SIZE = Math.min(bytes.length * 2 + 2 ** 16, 2 ** 26);
    const handle = withConsoleInto(log, () => api.OpenModel(bytes, { CIRCLE_SEGMENTS, TAPE_SIZE }));
    if (handle < 0) throw malformed('IFC', 'the header', log.at(-1) ?? 'it cannot be read');
    const model = new IfcModel(api, handle, log);
    const result = use(model);
    const memory = (api.wasmModule as { HEAPU8: Uint8Array }).HEAPU8.length;
    if (!model.threw && memory <= MAX_SPARE_MEMORY) {
      api.CloseModel(handle);
      spareEngine = { api, log };
    }
    return result;
  }

  /** Lists the ids of the records of a type and of its subtypes, in ascending order. */
  all(type: keyof typeof WebIfc): number[] {
    return [...this.api.GetLineIDsWithType(this.handle, webIfc[type] as number, true)].sort(
      (a, b) => a - b,
    );
  }

  /** Returns a name such as `IfcWall`. */
  typeOf(id: number): string {
    return this.api.GetNameFromTypeCode(this.api.GetLineType(this.handle, id) as number);
  }

  /** Returns an empty list if there is no such record. */
  argumentsOf(id: number | undefined): Argument[] {
    if (!id) return [];
    const line = this.api.GetRawLineData(this.handle, id) as
      Partial<WebIfc.RawLineData> | undefined;
    return (line?.arguments ?? []) as Argument[];
  }

  /**
   * Writes a record of the same type as `like`. It replaces that record unless another `id` is
   * given.
   */
  write(like: number, values: Argument[], id = like): void {
    const type = this.api.GetLineType(this.handle, like) as number;
    this.api.WriteRawLineData(this.handle, { ID: id, type, arguments: values.map(toWritable) });
  }

  unusedId(): number {
    return this.api.GetMaxExpressID(this.handle) + 1;
  }

  /**
   * Builds an element's shape with its openings cut, and returns the messages that web-ifc logged.
   */
  build(id: number): { solids: Solid[]; messages: string[] } {
    const { api, handle, log } = this;
    const solids: Solid[] = [];
    log.length = 0;
    try {
      api.StreamMeshes(handle, [id], ({ geometries }) => {
        for (let i = 0; i < geometries.size(); i++) {
          const { geometryExpressID, flatTransformation, color, hasColor, geomType } =
            geometries.get(i);
          if (geomType !== 0) continue;
          const geometry = api.GetGeometry(handle, geometryExpressID);
          solids.push({
            id: geometryExpressID,
            vertices: api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize()),
            indices: api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize()),
            matrix: flatTransformation,
            color: hasColor ? [color.x, color.y, color.z, color.w] : undefined,
          });
          geometry.delete();
        }
      });
    } catch (error) {
      this.threw = true;
      return { solids: [], messages: [`it threw ${describeThrown(error)}`] };
    }
    return { solids, messages: log.map((line) => line.replace(/^(\[[^\]]*\])+\s*/, '')) };
  }
}

/** A C++ exception arrives as a bare address, or with no message. */
export function describeThrown(error: unknown): string {
  const message = (error as Partial<Error> | null)?.message;
  return typeof message === 'string' ? describeError(error) : 'an exception';
}

/** web-ifc reports only to the console, and captures the console's methods when it starts. */
function withConsoleInto<T>(lines: string[], run: () => T): T {
  const { log, warn, error } = console;
  console.log = console.warn = console.error = (...parts) => void lines.push(parts.join(' '));
  try {
    return run();
  } finally {
    Object.assign(console, { log, warn, error });
  }
}
