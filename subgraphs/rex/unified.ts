import { Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Context, Requires } from '../../platform/graph/index.js';
import type { AssetItem, FileItem, ProjectItem, SceneItem } from '../../platform/index/items.js';
import { Asset, File, Project, Scene } from './entities.js';
import { RexFile } from './files/types.js';
import { RexProject } from './projects/types.js';
import { RexReference } from './references/types.js';
import type { Maybe } from './resource.js';
import { sessions } from './session.js';
import type { RexRef } from './sync/listings.js';

const own = {
  nullable: true,
  description: "REX's own record, read live. Null for an item at another vendor.",
} as const;

/** Finds a file in its project's list, so that a page of files costs one call for each project. */
async function fileOf(
  context: Context,
  item: AssetItem<RexRef> | FileItem<RexRef>,
): Maybe<RexFile> {
  const project = await sessions.of(context, item)?.project(item.ref.projectId);
  if (!project) return null;
  const record = await project.session.relationsOf(project.id).file(item.key);
  return project.session.bind(record && { ...record, viaProject: project });
}

@Resolver(() => Project)
export class UnifiedProjectResolver {
  @FieldResolver(() => RexProject, own)
  @Requires('VENDOR_READ')
  async rex(@Root() item: ProjectItem, @Ctx() context: Context): Maybe<RexProject> {
    return sessions.of(context, item)?.project(item.key) ?? null;
  }
}

@Resolver(() => Asset)
export class UnifiedAssetResolver {
  @FieldResolver(() => RexFile, own)
  @Requires('VENDOR_READ')
  rex(@Root() item: AssetItem<RexRef>, @Ctx() context: Context): Maybe<RexFile> {
    return fileOf(context, item);
  }
}

@Resolver(() => File)
export class UnifiedFileResolver {
  @FieldResolver(() => RexFile, own)
  @Requires('VENDOR_READ')
  rex(@Root() item: FileItem<RexRef>, @Ctx() context: Context): Maybe<RexFile> {
    return fileOf(context, item);
  }
}

@Resolver(() => Scene)
export class UnifiedSceneResolver {
  @FieldResolver(() => RexReference, {
    nullable: true,
    description: 'The root of its tree at REX, read live. Null for a scene at another vendor.',
  })
  @Requires('VENDOR_READ')
  async rex(@Root() item: SceneItem<RexRef>, @Ctx() context: Context): Maybe<RexReference> {
    const session = sessions.of(context, item);
    if (!session) return null;
    const [project, root] = await Promise.all([
      session.project(item.ref.projectId),
      session.api.references.get(item.key),
    ]);
    return project && root && session.bind({ ...root, viaProject: project });
  }
}
