import { createRequire } from 'node:module';
import type * as WebIfc from 'web-ifc';
import { describeError, malformed, MeshError, quote } from '../../errors.js';
import { asBuffer } from '../../io/text.js';

/** web-ifc is 6 MB of CommonJS, which `import` would scan for its exports before running it. */
const webIfc = createRequire(import.meta.url)('web-ifc') as typeof WebIfc;

/** With web-ifc's own 12, a column has 5% too little section. */
const CIRCLE_SEGMENTS = 24;

/** One argument of a record, as web-ifc gives it. */
export type Argument = null | { type: number; value: unknown } | Argument[];

export function textOf(argument: Argument | undefined): string {
  const value = argument && !Array.isArray(argument) ? argument.value : undefined;
  return typeof value === 'string' ? value : '';
}

/** The record that an argument refers to, or those of a list. */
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
  /** The same for every instance of a mapped item. */
  id: number;
  /** A position and a normal for each vertex, about the piece's own centre. */
  vertices: Float32Array;
  indices: Uint32Array;
  /** Into world space, in metres and Y-up. */
  matrix: number[];
  /** sRGB and alpha. Absent if the file gives no style. */
  color?: number[];
}

/** An open file. Each has a WebAssembly instance of its own, whose memory goes when it does. */
export class IfcModel {
  private constructor(
    private readonly api: WebIfc.IfcAPI,
    private readonly handle: number,
    private readonly log: string[],
  ) {}

  static async open(bytes: Uint8Array): Promise<IfcModel> {
    const header = asBuffer(bytes).toString('latin1', 0, 65536);
    const schema = /FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'/.exec(header)?.[1];
    if (schema === undefined) throw malformed('IFC', 'the header', 'it names no FILE_SCHEMA');
    if (!webIfc.SchemaNames.flat().includes(schema.toUpperCase())) {
      const fault = `the schema is ${quote(schema)}, and we read IFC2X3, IFC4 and IFC4X3`;
      throw new MeshError('UNSUPPORTED', `IFC, the header: ${fault}.`);
    }
    const api = new webIfc.IfcAPI();
    const log: string[] = [];
    await withConsoleInto(log, () => api.Init());
    const handle = withConsoleInto(log, () => api.OpenModel(bytes, { CIRCLE_SEGMENTS }));
    if (handle < 0) throw malformed('IFC', 'the header', log.at(-1) ?? 'it cannot be read');
    return new IfcModel(api, handle, log);
  }

  /** The records of a type and of its subtypes, in the order of their ids. */
  all(type: keyof typeof WebIfc): number[] {
    return [...this.api.GetLineIDsWithType(this.handle, webIfc[type] as number, true)].sort(
      (a, b) => a - b,
    );
  }

  /** Such as `IfcWall`. */
  typeOf(id: number): string {
    return this.api.GetNameFromTypeCode(this.api.GetLineType(this.handle, id) as number);
  }

  /** Empty if there is no such record. */
  argumentsOf(id: number | undefined): Argument[] {
    if (!id) return [];
    const line = this.api.GetRawLineData(this.handle, id) as
      Partial<WebIfc.RawLineData> | undefined;
    return (line?.arguments ?? []) as Argument[];
  }

  /** Writes a record of the same type as `like`: over that one, or else as a new one. */
  write(like: number, values: Argument[], id = like): void {
    const type = this.api.GetLineType(this.handle, like) as number;
    this.api.WriteRawLineData(this.handle, { ID: id, type, arguments: values.map(toWritable) });
  }

  unusedId(): number {
    return this.api.GetMaxExpressID(this.handle) + 1;
  }

  /** An element's shape with its openings cut, and what web-ifc complained of on the way. */
  build(id: number): { solids: Solid[]; complaints: string[] } {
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
      return { solids: [], complaints: [`it threw ${describeThrown(error)}`] };
    }
    return { solids, complaints: log.map((line) => line.replace(/^(\[[^\]]*\])+\s*/, '')) };
  }
}

/** A C++ exception arrives as a bare address, or with no message. */
export function describeThrown(error: unknown): string {
  const message = (error as Partial<Error> | null)?.message;
  return typeof message === 'string' ? describeError(error) : 'an exception';
}

/** web-ifc reports only to the console, and keeps the methods that it finds there as it starts. */
function withConsoleInto<T>(lines: string[], run: () => T): T {
  const { log, warn, error } = console;
  console.log = console.warn = console.error = (...parts) => void lines.push(parts.join(' '));
  try {
    return run();
  } finally {
    Object.assign(console, { log, warn, error });
  }
}
