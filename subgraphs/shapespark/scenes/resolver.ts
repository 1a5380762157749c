import { Arg, Args, Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import {
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
  Requires,
} from '../../../platform/graph/index.js';
import type { SceneItem } from '../../../platform/index/items.js';
import { mapRecords } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { unlessMissing } from '../../../platform/vendor/vendor-errors.js';
import { Scene } from '../entities.js';
import { sceneKey } from '../listing.js';
import { checkName } from '../names.js';
import { ShapesparkQuery, usernameOption } from '../query.js';
import { sessions, type ShapesparkSession } from '../session.js';
import { ShapesparkUser } from '../users/types.js';
import type { SceneRecord } from './client.js';
import * as pictures from './pictures.js';
import {
  ShapesparkImportState,
  ShapesparkPanorama,
  ShapesparkScene,
  ShapesparkSceneConnection,
} from './types.js';

@Resolver(() => ShapesparkQuery)
export class SceneQueries {
  @FieldResolver(() => ShapesparkScene, { nullable: true, description: 'Null if there is none.' })
  scene(
    @Root() { session }: ShapesparkQuery,
    @Arg('name', () => String, { description: "The scene's name." }) name: string,
    @Arg('username', () => String, usernameOption) username?: string | null,
  ): Promise<ShapesparkScene | null> {
    return findScene(session, session.usernameOr(username), name);
  }
}

@Resolver(() => ShapesparkUser)
export class UserScenesResolver {
  @FieldResolver(() => ShapesparkSceneConnection, {
    nullable: true,
    description: 'Its scenes, by name.',
  })
  async scenes(
    @Root() { session, username }: ShapesparkUser,
    @Args(() => PageArgs) page: PageArgs,
  ): Promise<Page<ShapesparkScene>> {
    const records = await session.scenesOf(username);
    const scenes = mapRecords(records, (scene) => sceneOf(username, scene));
    scenes.items.sort((a, b) => (a.name < b.name ? -1 : 1));
    return session.page([session.source.name, username, 'scenes'], page, scenes);
  }
}

@Resolver(() => ShapesparkScene)
export class SceneResolver {
  @FieldResolver(() => ShapesparkUser, { nullable: true, description: 'Its owner.' })
  user(@Root() { session, username }: ShapesparkScene): Promise<ShapesparkUser | null> {
    return session.user(username);
  }

  @FieldResolver(() => ShapesparkPanorama, {
    nullable: true,
    description: 'Null until an import has succeeded. Shapespark does not say which ones exist.',
  })
  panorama(
    @Root() scene: ShapesparkScene,
    @Arg('name', () => String, { description: 'As in the `panoramas` of extras.json.' })
    name: string,
  ): ShapesparkPanorama | null {
    checkName(name);
    const url = pictures.panoramaUrlOf(scene, name);
    return url ? { url, assetUrl: pictures.panoramaAssetUrlOf(scene, name) } : null;
  }

  @FieldResolver(() => Scene, {
    nullable: true,
    description: 'The same scene in the catalog, once it has been synced.',
  })
  async scene(
    @Root() { session, username, name }: ShapesparkScene,
    @Ctx() { catalog }: Context,
  ): Promise<EntityRef | null> {
    const key = sceneKey(await session.owner(username), name);
    return catalog.find('Scene', session.source.name, key);
  }
}

@Resolver(() => Scene)
export class UnifiedSceneResolver {
  @FieldResolver(() => ShapesparkScene, {
    nullable: true,
    description: "Shapespark's own record, read live. Null for a scene at another vendor.",
  })
  @Requires('VENDOR_READ')
  async shapespark(
    @Root() scene: SceneItem,
    @Ctx() context: Context,
  ): Promise<ShapesparkScene | null> {
    const session = sessions.of(context, scene);
    const project = session && (await context.catalog.get('Project', scene.projectId));
    return project && findScene(session, project.externalId, scene.name);
  }
}

async function findScene(
  session: ShapesparkSession,
  username: string,
  name: string,
): Promise<ShapesparkScene | null> {
  const scene = await unlessMissing(session.sceneOf(username, name));
  return scene ? session.bind(sceneOf(username, scene)) : null;
}

function sceneOf(username: string, scene: SceneRecord): Unbound<ShapesparkScene> {
  return {
    ...scene,
    username,
    importState: importStateOf(scene),
    thumbnailUrl: pictures.thumbnailUrlOf(scene),
    coverUrl: pictures.coverUrlOf(scene),
    faviconUrl: pictures.faviconUrlOf(scene),
  };
}

function importStateOf({ watchUrl, sceneUrl }: SceneRecord): ShapesparkImportState {
  const { IMPORTING, REIMPORTING, READY, NEVER_IMPORTED } = ShapesparkImportState;
  if (watchUrl) return sceneUrl ? REIMPORTING : IMPORTING;
  return sceneUrl ? READY : NEVER_IMPORTED;
}
