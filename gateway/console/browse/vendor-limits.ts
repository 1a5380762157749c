// Holds the vendors' limits that no capability in the graph expresses.
import type { MeshFormat, Vendor } from '../generated/operations.js';

export interface Copyable {
  name: string;
  meshFormat: MeshFormat | null;
}

/** REX goes by the extension. A model, also in a zip, is converted for it on the way. */
const takenByRex = /\.(zip|pdf|txt|od[tps]|(doc|xls|ppt)x?|aacp?|flac|mp[34]|ogg|wav|webm)$/i;

export function takes(vendor: Vendor, { name, meshFormat }: Copyable): boolean {
  return vendor !== 'REX' || meshFormat !== null || takenByRex.test(name);
}

/** Cintoo cannot change a file, so a copy there cannot be refreshed. */
export function canRefresh(vendor: Vendor): boolean {
  return vendor !== 'CINTOO';
}
