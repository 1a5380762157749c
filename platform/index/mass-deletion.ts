// Decides which of the items that a sync missed are deleted now. When many go at once, the vendor's
// listing may have been incomplete, so they are kept until a later sync confirms the loss.
import { typeOfId } from '../values/ids.js';
import { homeOf } from './containers.js';

export interface Missing {
  key: number;
  id: string;
  containers: string;
}

export interface Loss {
  missing: Missing[];
  /** How many items the source has in the index, the missing ones included. */
  totals: { issues: number; others: number };
}

/** A loss of more than this share is doubted. */
const MASS_DELETION_SHARE = 1 / 5;
/** People often delete a few issues or make them private, which can be most of a short list. */
const FEW_ISSUES = 20;

/**
 * Issues are weighed apart from the other items, so that a great many of either cannot hide the
 * loss of the other. The issues of a missing project share its fate.
 */
export function judgeLoss(
  { missing, totals }: Loss,
  isConfirmed: (item: Missing) => boolean,
): { gone: Missing[]; deferred: Missing[] } {
  const issues = missing.filter(({ id }) => typeOfId(id) === 'Issue');
  const others = missing.filter(({ id }) => typeOfId(id) !== 'Issue');
  const areOthersFew = others.length <= totals.others * MASS_DELETION_SHARE;
  const fates = new Map(others.map((item) => [item.id, areOthersFew || isConfirmed(item)]));

  const strays = issues.filter(({ containers }) => !fates.has(homeOf(containers)));
  const areStraysFew = strays.length <= Math.max(totals.issues * MASS_DELETION_SHARE, FEW_ISSUES);
  for (const issue of issues) {
    fates.set(
      issue.id,
      fates.get(homeOf(issue.containers)) ?? (areStraysFew || isConfirmed(issue)),
    );
  }

  // Issues go first, in the sync's small batches, or their project would take them all at once.
  const all = [...issues, ...others];
  return {
    gone: all.filter(({ id }) => fates.get(id)),
    deferred: all.filter(({ id }) => !fates.get(id)),
  };
}
