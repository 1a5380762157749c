import type { CatalogView } from '../index/catalog-view.js';
import type { Provenance } from '../index/lineage.js';

/** A job's error may quote what the job read, so its message is hidden once any of that is. */
export async function errorFor<Failure extends { message: string }>(
  catalog: CatalogView,
  error: Failure | null,
  provenances?: readonly Provenance[],
): Promise<Failure | null> {
  if (!error || (await catalog.sees(provenances))) return error;
  return { ...error, message: 'The caller no longer sees a file that the job worked on.' };
}
