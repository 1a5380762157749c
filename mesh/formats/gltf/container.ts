import { constants } from 'node:buffer';
import { checkLimit, type Limits } from '../../checks/limits.js';
import { describeError, malformed, MeshError } from '../../errors.js';
import { decodeText, toTextBytes, viewOf } from '../../io/text.js';
import type { ListContext, Reference } from '../format.js';
import { BINARY_CHUNK, GLB_MAGIC, JSON_CHUNK } from './constants.js';
import { isRecord, Json } from './json.js';

export interface Container {
  root: Json;
  /** This is a .glb file's own buffer. */
  binary?: Uint8Array;
}

/** Opens a .gltf or .glb file. */
export function openContainer(bytes: Uint8Array, limits: Limits): Container {
  const view = viewOf(bytes);
  if (bytes.length < 4 || view.getUint32(0, true) !== GLB_MAGIC)
    return { root: parse(bytes, limits) };
  if (bytes.length < 20)
    throw malformed('GLB', 'header', `the file ends after ${bytes.length} bytes`);
  const version = view.getUint32(4, true);
  if (version !== 2) throw unsupportedVersion(String(version));

  const chunks = new Map<number, Uint8Array>();
  const declared = view.getUint32(8, true);
  for (let at = 12; at + 8 <= Math.min(declared, bytes.length);) {
    const [length, type] = [view.getUint32(at, true), view.getUint32(at + 4, true)];
    const left = bytes.length - at - 8;
    if (length > left)
      throw malformed(
        'GLB',
        `byte ${at}`,
        `a chunk declares ${length} bytes, but only ${left} are left`,
      );
    if (!chunks.has(type) && (type === JSON_CHUNK || type === BINARY_CHUNK)) {
      chunks.set(type, bytes.subarray(at + 8, at + 8 + length));
    }
    at += 8 + length;
  }
  const json = chunks.get(JSON_CHUNK);
  if (!json) throw malformed('GLB', 'byte 12', 'there is no JSON chunk');
  return { root: parse(json, limits), binary: chunks.get(BINARY_CHUNK) };
}

export function listGltfReferences(bytes: Uint8Array, { limits }: ListContext): Reference[] {
  const { root } = openContainer(bytes, limits);
  const holders = [...root.children('buffers'), ...root.children('images')];
  return holders.map((json) => ({ paths: [json.text('uri')] }));
}

export function unsupportedVersion(version: string): MeshError {
  return new MeshError(
    'UNSUPPORTED',
    `glTF version ${version} is not read. Export the model as glTF 2.0.`,
  );
}

function parse(bytes: Uint8Array, limits: Limits): Json {
  let text = toTextBytes(bytes);
  // Some exporters pad with zeros instead of spaces.
  text = text.subarray(0, text.findLastIndex((byte) => byte > 32) + 1);
  checkLimit(
    { ...limits, bytes: constants.MAX_STRING_LENGTH },
    'bytes',
    text.length,
    "The glTF file's JSON",
  );
  let value: unknown;
  try {
    value = parseLeniently(decodeText(text));
  } catch (error) {
    throw malformed('glTF', 'JSON', describeError(error).replace(/\p{Cc}/gu, ' '));
  }
  const root = new Json(value);
  // These lists are most of a large file, and only the extras of nodes and meshes are copied out.
  const { accessors, bufferViews, nodes, meshes, ...rest } = root.value;
  checkDepth(rest, 1, limits);
  for (const list of [nodes, meshes].filter(Array.isArray)) {
    list.forEach((item) => isRecord(item) && item.extras && checkDepth([item.extras], 3, limits));
  }
  return root;
}

/**
 * Exporters in Python write NaN and Infinity, which JSON lacks, mostly in bounds that we ignore.
 */
function parseLeniently(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (!/NaN|Infinity/.test(text)) throw error;
    const stringOrWord = /"[^"\\]*(?:\\.[^"\\]*)*"|-?(?:NaN|Infinity)/g;
    return JSON.parse(text.replace(stringOrWord, (it) => (it[0] === '"' ? it : '1e999')));
  }
}

/** Extras are copied to the result as they are, and writing JSON recurses. */
function checkDepth(value: unknown, depth: number, limits: Limits): void {
  if (depth > limits.depth) checkLimit(limits, 'depth', depth, "The glTF file's JSON");
  const record = value as Record<string, unknown>;
  if (Array.isArray(value)) {
    for (const item of value) if (typeof item === 'object') checkDepth(item, depth + 1, limits);
  } else {
    for (const key in record)
      if (typeof record[key] === 'object') checkDepth(record[key], depth + 1, limits);
  }
}
