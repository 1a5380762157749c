import { CintooError, notFound } from './errors.js';
import type { Identity } from './records.js';

const uuidPattern = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** Returns the UUID in a reference of API 2, which is a URN or a bare UUID. */
export function uuidOf(type: string, ref: string): string {
  if (uuidPattern.test(ref)) return ref.toLowerCase();
  const [, found, tail] = /^urn:cintoo:([^:]+):(.+)$/.exec(ref) ?? [];
  if (found === type) return tail;
  throw found
    ? new CintooError(400, `invalid-${type}-urn`, `Expected the URN of a ${type}, not a ${found}`)
    : new CintooError(400, `invalid-${type}-id`, `A ${type} is given as a UUID or a URN`);
}

export function byRef<T extends Identity>(type: string, records: T[], ref: string): T {
  const uuid = uuidOf(type, ref);
  const record = records.find((candidate) => candidate.uuid === uuid);
  if (!record) throw notFound(type, ref);
  return record;
}

/** Finds a record for a body field that is typed as a URN, and so takes no bare UUID. */
export function byUrn<T extends Identity>(type: string, records: T[], urn: string): T {
  if (urn.startsWith('urn:')) return byRef(type, records, urn);
  throw new CintooError(400, `invalid-${type}-urn`, `${urn} is not the URN of a ${type}`);
}

/** API 1 takes a UUID or a legacy id, and never a URN. */
export function byApi1Id<T extends Identity>(type: string, records: T[], id: string): T {
  if (!/^[\w-]{1,50}$/.test(id)) throw new CintooError(400, undefined, `Invalid ${type} id ${id}`);
  const record = records.find(({ uuid, api1Id }) => id === uuid || id === api1Id);
  if (!record) throw notFound(type, id);
  return record;
}
