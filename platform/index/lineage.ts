// Lineage records what a result or a copy was made from. It decides when the file becomes outdated,
// and who may still see it. These shapes are stored as JSON inside items and jobs.
import { unique } from '../values/collections.js';

/**
 * The vendors' files behind a derived file, however many steps back. It is stored flat, so that it
 * still holds once the steps between have expired. The gateway's own files never change, and so
 * are left out.
 */
export interface Lineage {
  inputs: Input[];
  lookups: Lookup[];
}

/** An asset, and the version of its content that was read. */
export interface Input {
  assetId: string;
  version: string;
  /** This is true for a companion that the last step read. */
  isCompanion?: boolean;
}

/** A search for a companion beside a model at a vendor, which may later find another file. */
export interface Lookup {
  modelId: string;
  projectIds: string[];
  /** The spellings of one reference, relative to the model. */
  paths: string[];
  /** The version of the file that was found, or null if there was none. */
  version: string | null;
  /** This is true if the last step made the search. */
  isDirect?: boolean;
}

/** An asset, scene or project that something was read from, with the projects that it was last in. */
export interface Provenance {
  id: string;
  projectIds: string[];
}

/** Merges lists into one provenance for each id. Of two with the same id, the later is kept. */
export function mergeProvenances(...lists: (readonly Provenance[] | undefined)[]): Provenance[] {
  const all = lists.flatMap((list) => list ?? []);
  return [...new Map(all.map((provenance) => [provenance.id, provenance])).values()];
}

/** Lists of projects. A limited caller must be granted at least one project of every list. */
export type Requirement = string[][];

/** Returns the shortest requirement that is met exactly when all of these can be seen. */
export function requirementOf(provenances: readonly Provenance[]): Requirement {
  const lists = unique(provenances.map(({ projectIds }) => projectIds.toSorted().join()))
    .sort()
    .map((ids) => (ids ? ids.split(',') : []));
  const isImplied = (list: string[]): boolean =>
    lists.some((other) => other !== list && other.every((id) => list.includes(id)));
  return lists.filter((list) => !isImplied(list));
}
