import { cacheIdOf, Subgraph } from '../../platform/graph/index.js';
import { importArchiveJob } from './imports/import-archive.js';
import { PublishMutations } from './publish/mutations.js';
import { publishSceneJob } from './publish/publish-scene.js';
import { RootResolver } from './query.js';
import { SceneMutations } from './scenes/mutations.js';
import {
  SceneQueries,
  SceneResolver,
  UnifiedSceneResolver,
  UserScenesResolver,
} from './scenes/resolver.js';
import { ShapesparkScene } from './scenes/types.js';
import { UserMutations } from './users/mutations.js';
import {
  UnifiedProjectResolver,
  UserPayloadResolver,
  UserQueries,
  UserResolver,
} from './users/resolver.js';
import { ShapesparkUser } from './users/types.js';
import { shapesparkVendor } from './vendor.js';

export const shapespark = new Subgraph({
  name: 'shapespark',
  vendor: shapesparkVendor,
  resolvers: [
    RootResolver,
    UserQueries,
    UserResolver,
    UserPayloadResolver,
    UserMutations,
    UnifiedProjectResolver,
    SceneQueries,
    SceneResolver,
    UserScenesResolver,
    SceneMutations,
    UnifiedSceneResolver,
    PublishMutations,
    cacheIdOf(ShapesparkUser, ({ session, username }) => [session.source.name, username]),
    cacheIdOf(ShapesparkScene, ({ session, username, name }) => [
      session.source.name,
      username,
      name,
    ]),
  ],
  jobs: [importArchiveJob, publishSceneJob],
});
