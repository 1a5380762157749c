import { type ClassType, Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Context, Requires } from '../../platform/graph/index.js';
import type { Item } from '../../platform/index/items.js';
import { CintooAnnotation } from './annotations/types.js';
import { Asset, File, Issue, Project, Scene } from './entities.js';
import { CintooFile } from './files/types.js';
import { isPublic } from './issues/listing.js';
import type { CintooRef } from './listings.js';
import { CintooProject } from './projects/types.js';
import type { ProjectPath } from './routes.js';
import { type CintooSession, sessions } from './session.js';
import { CintooWorkzone } from './workzones/types.js';

/** Adds the field `cintoo` to one of the catalog's types. */
function recordOn<T extends object>(
  entity: ClassType,
  type: ClassType<T>,
  find: (session: CintooSession, path: ProjectPath, id: string) => Promise<T | null>,
): ClassType {
  @Resolver(() => entity)
  class RecordResolver {
    @FieldResolver(() => type, {
      nullable: true,
      description: "Cintoo's own record, read live. Null for anything that is not at Cintoo.",
    })
    @Requires('VENDOR_READ')
    cintoo(@Root() item: Item<CintooRef>, @Ctx() context: Context): Promise<T | null> | null {
      const session = sessions.of(context, item);
      return session && find(session, item.ref.project, item.key);
    }
  }
  return RecordResolver;
}

export const unifiedResolvers = [
  recordOn(Project, CintooProject, (session, { accountId }, id) =>
    session.inAccount(accountId).projects.find(id),
  ),
  recordOn(Scene, CintooWorkzone, (session, path, id) => session.at(path).workzones.find(id)),
  recordOn(Asset, CintooFile, (session, path, id) => session.at(path).files.find(id)),
  recordOn(File, CintooFile, (session, path, id) => session.at(path).files.find(id)),
  recordOn(Issue, CintooAnnotation, async (session, path, id) => {
    const annotation = await session.at(path).annotations.find(id);
    return annotation && isPublic(annotation) ? annotation : null;
  }),
];
