import type { Context } from '../../platform/graph/index.js';
import { mapRecords, type Records } from '../../platform/vendor/records.js';
import { type Kind, parseId } from './hal/ids.js';
import type { ProjectRelations } from './projects/relations.js';
import type { RexProject } from './projects/types.js';
import type { RexSession } from './session.js';

interface Finder<T> {
  get(urn: string): Promise<T | null>;
  byUrn(urn: string): Promise<T | null>;
}

/** Finds a record by either form of its id, each by the route that REX has for that form. */
export async function findById<T>(kind: Kind, client: Finder<T>, id: string): Promise<T | null> {
  const urn = parseId(kind, id);
  if (!urn) return null;
  return urn === id ? client.byUrn(urn) : client.get(urn);
}

/** Returns the relations of the project through which a record was reached, if there is one. */
export function relationsVia(project: RexProject | undefined): ProjectRelations | undefined {
  return project?.session.relationsOf(project.id);
}

/** Marks the records of a list as reached through a project, if they were. */
export function via<T>(viaProject: RexProject | undefined, records: Records<T>): Records<T> {
  return mapRecords(records, (record) => ({ ...record, viaProject }));
}

export const thumbnailOption = {
  nullable: true,
  description:
    'A picture that a browser can load with no header. Null if it has none, or is not in the unified graph.',
} as const;

/** REX's own links need its token, so pictures go through the gateway, which serves what it indexes. */
export async function findThumbnailUrl(
  context: Context,
  type: 'Project' | 'Asset',
  { id, session }: { id: string; session: RexSession },
): Promise<string | null> {
  const item = await context.catalog.find(type, session.source.name, id);
  if (!item?.hasThumbnail) return null;
  return context.urlOf('thumbnails', { id: item.id, name: 'thumbnail' });
}
