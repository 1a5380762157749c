// A typed wrapper around web-ifc, the WebAssembly library that parses IFC and builds its geometry.
import type * as WebIfc from 'web-ifc';
import { describeError, malformed } from '../../errors.js';
import { determinant } from '../../geometry/matrix.js';
import { webIfc } from './web-ifc.js';

/** With web-ifc's default of 12, a round column's cross-section is 5% too small. */
const CIRCLE_SEGMENTS = 24;

/** A piece of an element's shape. */
export interface Solid {
  /** The id is the same for every instance of a mapped item. */
  id: number;
  /** Holds a position and a normal for each vertex, relative to the solid's own centre. */
  vertices: Float32Array;
  /** Each triangle runs counter-clockwise from outside, before the matrix is applied. */
  indices: Uint32Array;
  /** Transforms the solid into world space, in metres and Y-up. */
  matrix: number[];
  /** Holds sRGB and alpha. It is absent if the file gives no style. */
  color?: number[];
}

export interface Built {
  solids: Solid[];
  /** These are the lines that web-ifc logged meanwhile. */
  messages: string[];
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

export class IfcModel {
  private threw = false;

  private constructor(
    private readonly api: WebIfc.IfcAPI,
    private readonly handle: number,
    private readonly log: string[],
  ) {}

  /** A model that is not closed is simply dropped, along with its instance of the module. */
  static async open(bytes: Uint8Array): Promise<IfcModel> {
    const { api, log } = await takeEngine();
    // web-ifc holds its tokens in blocks of this size, and by default takes 64 MB for the first.
    const TAPE_SIZE = Math.min(bytes.length * 2 + 2 ** 16, 2 ** 26);
    let handle: number;
    try {
      handle = withConsoleInto(log, () => api.OpenModel(bytes, { CIRCLE_SEGMENTS, TAPE_SIZE }));
    } catch (error) {
      // A trap, a C++ exception or a stack overflow inside WebAssembly is blamed on the file.
      throw malformed('IFC', 'the records', `web-ifc cannot read them (${describeThrown(error)})`);
    }
    if (handle < 0) throw malformed('IFC', 'the header', log.at(-1) ?? 'it cannot be read');
    return new IfcModel(api, handle, log);
  }

  close(): void {
    const { api, handle, log } = this;
    const memory = (api.wasmModule as { HEAPU8: Uint8Array }).HEAPU8.length;
    if (this.threw || memory > MAX_SPARE_MEMORY) return;
    try {
      api.CloseModel(handle);
      spareEngine = { api, log };
    } catch {
      // The shapes are built, so an engine that the file has corrupted is only not kept.
    }
  }

  /** Builds an element's shape with its openings cut. */
  build(id: number): Built {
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
    undoReversals(solids);
    return { solids, messages: log.map((line) => line.replace(/^(\[[^\]]*\])+\s*/, '')) };
  }
}

/**
 * web-ifc reverses a solid's triangles for each mirrored instance, although the instances in one
 * element share them. That is undone, as a node's matrix implies it.
 */
function undoReversals(solids: Solid[]): void {
  const reversed = new Set<number>();
  for (const { id, matrix } of solids) {
    if (determinant(matrix) < 0 && !reversed.delete(id)) reversed.add(id);
  }
  for (const { id, indices } of solids) {
    if (!reversed.has(id)) continue;
    for (let i = 0; i < indices.length; i += 3) indices.subarray(i, i + 3).reverse();
  }
}

/** A C++ exception arrives as a bare address, or with no message. */
function describeThrown(error: unknown): string {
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
