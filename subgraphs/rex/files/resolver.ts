import { Arg, Ctx, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { ByteSize, type Context, DateTime, type EntityRef } from '../../../platform/graph/index.js';
import type { FileItem } from '../../../platform/index/items.js';
import { Asset, File } from '../entities.js';
import { findById, findThumbnailUrl, relationsVia, thumbnailOption } from '../lookups.js';
import { RexProject } from '../projects/types.js';
import { RexQuery } from '../query.js';
import { RexPose } from '../references/placing-types.js';
import { RexReference } from '../references/types.js';
import type { Maybe } from '../resource.js';
import { RexFile } from './types.js';

@Resolver(() => RexQuery)
export class FileQueries {
  @FieldResolver(() => RexFile, { nullable: true, description: 'One file, by its id.' })
  async file(
    @Root() { session }: RexQuery,
    @Arg('id', () => ID, { description: 'Its URN or its number.' }) id: string,
  ): Maybe<RexFile> {
    const file = await findById('project-file', session.api.files, id);
    return session.bind(file);
  }
}

@Resolver(() => RexFile)
export class FileResolver {
  @FieldResolver(() => ByteSize, { nullable: true, description: 'Null until it has content.' })
  size(@Root() file: RexFile): Maybe<number> {
    return file.session.fieldOf(file, 'fileSize');
  }

  @FieldResolver(() => DateTime, {
    nullable: true,
    description: "REX's `lastModified`, which lists hold.",
  })
  modifiedAt(@Root() file: RexFile): Maybe<string> {
    return file.session.fieldOf(file, 'lastModified');
  }

  @FieldResolver(() => RexPose, {
    nullable: true,
    description: 'Its place against its reference, where REX no longer has `fileTransformation`.',
  })
  dataTransformation(@Root() file: RexFile): Maybe<RexPose> {
    return file.session.fieldOf(file, 'dataTransformation');
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: 'Needs no header. Null if it has no content, or is not in the unified graph.',
  })
  async downloadUrl(@Root() { session, id }: RexFile, @Ctx() context: Context): Maybe<string> {
    const file = await context.catalog.find('File', session.source.name, id);
    return file && context.urlOf('files', file);
  }

  @FieldResolver(() => String, thumbnailOption)
  thumbnailUrl(@Root() file: RexFile, @Ctx() context: Context): Maybe<string> {
    return findThumbnailUrl(context, 'Asset', file);
  }

  @FieldResolver(() => RexProject, { nullable: true, description: 'The project that it is in.' })
  async project(@Root() { session, id, viaProject }: RexFile): Maybe<RexProject> {
    if (viaProject) return viaProject;
    const project = await session.api.projects.ofFile(id);
    return session.bind(project);
  }

  @FieldResolver(() => RexReference, {
    nullable: true,
    description: 'What it is attached to, if anything.',
  })
  async reference(@Root() { session, id, viaProject }: RexFile): Maybe<RexReference> {
    const reference = await (relationsVia(viaProject)?.referenceOf(id) ??
      session.api.references.ofFile(id));
    return session.bind(reference && { ...reference, viaProject });
  }

  @FieldResolver(() => Asset, { nullable: true, description: 'It in the unified graph.' })
  asset(@Root() { session, id }: RexFile, @Ctx() { catalog }: Context): Maybe<EntityRef> {
    return catalog.find('Asset', session.source.name, id);
  }

  @FieldResolver(() => File, { nullable: true, description: 'Its content in the unified graph.' })
  file(@Root() { session, id }: RexFile, @Ctx() { catalog }: Context): Maybe<FileItem> {
    return catalog.find('File', session.source.name, id);
  }
}
