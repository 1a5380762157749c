import type { Limits } from '../../checks/limits.js';
import { parseAscii } from './ascii.js';
import { isBinaryFbx, parseBinary } from './binary.js';
import type { FbxRecord } from './record.js';

/** Parses a binary or ASCII FBX file into its tree of records. */
export async function parseFbx(
  bytes: Uint8Array,
  limits: Limits,
): Promise<{ root: FbxRecord; version?: number }> {
  return isBinaryFbx(bytes) ? parseBinary(bytes, limits) : parseAscii(bytes, limits);
}
