import type { Limits } from '../../checks/limits.js';
import { parseAscii } from './ascii.js';
import { isBinaryFbx, parseBinary } from './binary.js';
import type { FbxRecord } from './record.js';

/** The tree of records in an FBX file of either form. */
export async function parseFbx(
  bytes: Uint8Array,
  limits: Limits,
): Promise<{ root: FbxRecord; version?: number }> {
  return isBinaryFbx(bytes) ? parseBinary(bytes, limits) : parseAscii(bytes, limits);
}
