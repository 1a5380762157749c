const uuidPattern = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

export interface Identified {
  /** It is a URN of the form `urn:cintoo:<type>:<uuid>`. */
  id: string;
  /** This is the same record's id in API 1. It looks like base64, but cannot be computed. */
  api1Id?: string | null;
}

/** Callers may give a bare UUID, but some of Cintoo's fields take only the URN. */
export function urnOf(type: string, id: string): string {
  return uuidPattern.test(id) ? `urn:cintoo:${type}:${id.toLowerCase()}` : id;
}

/** API 1 takes its own id or a UUID, and never a URN. */
export function api1IdOf({ id, api1Id }: Identified): string {
  return api1Id ?? uuidOf(id);
}

/** Some of Cintoo's fields take only the UUID at the end of a URN. */
export function uuidOf(id: string): string {
  return id.slice(id.lastIndexOf(':') + 1);
}
