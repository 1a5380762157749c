import { Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Context, Requires } from '../../../platform/graph/index.js';
import type { SceneItem } from '../../../platform/index/items.js';
import { Scene } from '../entities.js';
import { sessions } from '../session.js';
import { ShapesparkScene } from './types.js';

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
    const scenes = await sessions.of(context, scene)?.scenesOf(scene.externalId.split('/')[0]);
    return scenes?.items.find(({ name }) => name === scene.name) ?? null;
  }
}
