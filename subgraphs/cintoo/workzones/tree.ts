import { UserError } from '../../../platform/errors/errors.js';
import { groupBy } from '../../../platform/values/collections.js';
import { lookUp, type Records, requireAll } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import type { Unreadable } from '../../../platform/vendor/unreadable.js';
import { mayBe, mayBeLive } from '../wire.js';
import type { CintooWorkzone } from './types.js';

/**
 * Arranges a project's work zones, which Cintoo lists flat. A member of only some zones is not
 * shown those above them, so a parent, and even the root, may be missing.
 */
export class WorkzoneTree<Zone extends Unbound<CintooWorkzone> = Unbound<CintooWorkzone>> {
  /** These zones are neither deleted nor below a deleted zone. */
  readonly live: Zone[];
  /** These unreadable zones may be live. */
  readonly skipped: Unreadable[];
  private readonly byId: Map<string, Zone>;
  private readonly byParent: Map<string | null | undefined, Zone[]>;

  constructor({ items: zones, skipped }: Records<Zone>) {
    this.byId = new Map(zones.map((zone) => [zone.id, zone]));
    this.live = zones.filter(({ id }) => !this.isDeleted(id));
    this.skipped = skipped.filter(
      (zone) => mayBeLive(zone) && zone.mayHave('parentId', (id) => !this.isDeleted(id)),
    );
    this.byParent = groupBy(this.live, ({ parentId }) => parentId);
  }

  get root(): Zone | undefined {
    const mayBeRoot = (zone: Unreadable): boolean => typeof zone.at('parentId') !== 'string';
    return lookUp({ items: this.live, skipped: this.skipped }, isRoot, mayBeRoot);
  }

  /** Returns the root, or throws if the signed-in user cannot see it. */
  requireRoot(): Zone {
    if (this.root) return this.root;
    const message = "The signed-in Cintoo user is no member of the project's root work zone.";
    throw new UserError('VENDOR_FORBIDDEN', message, ['projectId']);
  }

  childrenOf(id: string): Records<Zone> {
    const skipped = this.skipped.filter(
      (zone) => zone.mayHave('parentId', id) && !isSurelyRoot(zone),
    );
    return { items: this.byParent.get(id) ?? [], skipped };
  }

  /** Returns a zone and its ancestors, innermost first. */
  ancestryOf(id: string | null | undefined): Zone[] {
    const line: Zone[] = [];
    let zone = this.byId.get(id ?? '');
    for (; zone && !line.includes(zone); zone = this.byId.get(zone.parentId ?? '')) line.push(zone);
    return line;
  }

  /**
   * Returns the names that lead to a zone, outermost first. The root stands for the project and is
   * left out.
   */
  pathOf(id: string | null | undefined): string[] {
    const below = this.ancestryOf(id).filter((zone) => !isRoot(zone));
    return below.map(({ name }) => name).reverse();
  }

  /** Works like `pathOf`, but throws rather than stop short at an unreadable zone. */
  requirePathOf(id: string): string[] {
    const missingId = this.ancestryOf(id).at(-1)?.parentId;
    const possibleMatches = missingId
      ? this.skipped.filter((zone) => mayBe(zone, missingId) && !isSurelyRoot(zone))
      : [];
    return requireAll({ items: this.pathOf(id), skipped: possibleMatches });
  }

  isWithin(id: string | null | undefined, outerId: string): boolean {
    return this.ancestryOf(id).some((zone) => zone.id === outerId);
  }

  isDeleted(id: string | null | undefined): boolean {
    return this.ancestryOf(id).some(({ isDeleted }) => isDeleted);
  }
}

function isRoot({ id, parentId, rootWorkzoneId }: Unbound<CintooWorkzone>): boolean {
  return rootWorkzoneId ? id === rootWorkzoneId : !parentId;
}

function isSurelyRoot(zone: Unreadable): boolean {
  return typeof zone.at('id') === 'string' && zone.at('id') === zone.at('rootWorkzoneId');
}
