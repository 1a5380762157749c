// Asks the graph about the building in an IFC file, and turns the answers into paint for the viewer.
import {
  BuildingDocument,
  type BuildingQuery,
  ElementChangesDocument,
  type ElementChangesQuery,
  type ElementFilter,
  FeatureIdsDocument,
  type ChangeKind,
} from '../generated/operations.js';
import type { Look } from '../preview/paint.js';
import type { Ask } from '../graph/use-answer.js';

type BimOf<Query extends { file: { bim: unknown } | null }> = NonNullable<
  NonNullable<Query['file']>['bim']
>;

export type Building = BimOf<BuildingQuery>;
export type Change = NonNullable<BimOf<ElementChangesQuery>['changesSince']>['nodes'][number];

/** site.css gives the legend these same colours. */
export const MATCH: Look = '#e8833a';
export const changeKinds: Record<ChangeKind, { label: string; look: Look }> = {
  CREATED: { label: 'Added', look: '#2fa85c' },
  UPDATED: { label: 'Changed', look: '#f0b323' },
  DELETED: { label: 'Removed', look: '#dd3f3a' },
};

export function bimIn<Bim>({ file }: { file: { bim: Bim | null } | null }): Bim {
  if (!file?.bim) throw new Error('The building is no longer there, or this key may not see it.');
  return file.bim;
}

/** Waits until a file has been read. The gateway holds each request for a while, so this never spins. */
export async function readBuilding(ask: Ask, id: string): Promise<Building> {
  const building = bimIn(await ask(BuildingDocument, { id }));
  if (building.status === 'PENDING') return readBuilding(ask, id);
  if (building.status === 'FAILED')
    throw new Error(`The building’s elements cannot be read. ${building.problem}`);
  return building;
}

export async function featureIdsOf(ask: Ask, id: string, filter: ElementFilter): Promise<number[]> {
  return bimIn(await ask(FeatureIdsDocument, { id, filter })).featureIds;
}

/** Lists every change, since all of them are coloured at once. */
export async function changesSince(ask: Ask, id: string, earlierId: string): Promise<Change[]> {
  await readBuilding(ask, earlierId);
  const changes: Change[] = [];
  let after: string | null = null;
  do {
    const answer: ElementChangesQuery = await ask(ElementChangesDocument, { id, earlierId, after });
    const page = bimIn(answer).changesSince;
    if (!page) throw new Error('These two files cannot be compared.');
    changes.push(...page.nodes);
    after = page.pageInfo.hasNextPage ? page.pageInfo.endCursor : null;
  } while (after);
  return changes;
}

/** Turns `IfcWallStandardCase` into "Wall standard case". */
export function className(ifcType: string): string {
  return ifcType
    .replace(/^Ifc/, '')
    .replace(/(?<=[a-z])[A-Z]/g, (first) => ` ${first.toLowerCase()}`);
}
