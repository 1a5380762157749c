import { Arg, Args, ArgsType, Ctx, Field, FieldResolver, Resolver, Root } from 'type-graphql';
import {
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
} from '../../../platform/graph/index.js';
import { livePage } from '../../../platform/vendor/live-pages.js';
import { found, narrow, type Records } from '../../../platform/vendor/records.js';
import { Asset, File } from '../entities.js';
import { IdArgs } from '../inputs.js';
import type { ProjectRoot } from '../projects/resolver.js';
import type { InProject } from '../projects/scope.js';
import { CintooProject } from '../projects/types.js';
import type { WorkzoneRoot } from '../workzones/resolver.js';
import { CintooWorkzone } from '../workzones/types.js';
import {
  CintooBlobLink,
  CintooFile,
  CintooFileConnection,
  CintooFilesPayload,
  CintooFormat,
} from './types.js';

type FileRoot = InProject<CintooFile>;

@ArgsType()
class FilesArgs extends PageArgs {
  @Field(() => [String], {
    nullable: true,
    description: 'Such as `scan` and `model`, in any case. With none, all are listed.',
  })
  categories?: string[] | null;
}

function filePage(
  { scope, id }: ProjectRoot | WorkzoneRoot,
  args: FilesArgs,
  all: Records<CintooFile>,
): Promise<Page<CintooFile>> {
  const wanted = args.categories?.map((name) => name.toLowerCase()) ?? [];
  const isWanted = (category: string): boolean =>
    wanted.length === 0 || wanted.includes(category.toLowerCase());
  const files = narrow(
    all,
    ({ category }) => isWanted(category),
    (record) => record.mayHave('type', isWanted),
  );
  return livePage([scope.listKey('files', id), wanted], args, files, scope.session.report);
}

@Resolver(() => CintooFile)
export class FileResolver {
  @FieldResolver(() => Asset, { nullable: true, description: 'Its asset in the unified graph.' })
  asset(@Root() { scope, id }: FileRoot, @Ctx() { catalog }: Context): Promise<EntityRef | null> {
    return catalog.find('Asset', scope.session.source.name, id);
  }

  @FieldResolver(() => File, { nullable: true, description: 'Its bytes in the unified graph.' })
  file(@Root() { scope, id }: FileRoot, @Ctx() { catalog }: Context): Promise<EntityRef | null> {
    return catalog.find('File', scope.session.source.name, id);
  }

  @FieldResolver(() => CintooFormat, { nullable: true, description: 'Its type.' })
  format(@Root() { scope, formatId }: FileRoot): Promise<CintooFormat | null> {
    return scope.session.formats.find(formatId);
  }

  @FieldResolver(() => CintooBlobLink, {
    nullable: true,
    description: "Its bytes, straight from Cintoo's storage.",
  })
  download(@Root() { scope, blobName }: FileRoot): Promise<CintooBlobLink | null> {
    return scope.link(blobName);
  }

  @FieldResolver(() => CintooBlobLink, { nullable: true, description: 'A picture of it.' })
  preview(@Root() { scope, blobPreview }: FileRoot): Promise<CintooBlobLink | null> {
    return scope.link(blobPreview);
  }
}

@Resolver(() => CintooProject)
export class ProjectFilesResolver {
  @FieldResolver(() => CintooFileConnection, {
    nullable: true,
    description: 'The files of all its work zones.',
  })
  async files(
    @Root() project: ProjectRoot,
    @Args(() => FilesArgs) args: FilesArgs,
  ): Promise<Page<CintooFile>> {
    return filePage(project, args, await project.scope.project(project.id).files.all());
  }

  @FieldResolver(() => CintooFile, { nullable: true, description: 'One file.' })
  file(
    @Root() project: ProjectRoot,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooFile | null> {
    return project.scope.project(project.id).files.find(id);
  }

  @FieldResolver(() => CintooBlobLink, {
    nullable: true,
    description: 'Any of its blobs. Null if there is none of that name.',
  })
  blob(
    @Root() { scope, id }: ProjectRoot,
    @Arg('name', () => String, { description: 'As a `blobName` field gives it.' }) name: string,
  ): Promise<CintooBlobLink | null> {
    return scope.project(id).link(name);
  }
}

@Resolver(() => CintooWorkzone)
export class WorkzoneFilesResolver {
  @FieldResolver(() => CintooFileConnection, {
    nullable: true,
    description: 'The files directly in it.',
  })
  async files(
    @Root() zone: WorkzoneRoot,
    @Args(() => FilesArgs) args: FilesArgs,
  ): Promise<Page<CintooFile>> {
    return filePage(zone, args, await zone.scope.filesIn(zone.id));
  }
}

/** A field of its own, so that failing to read the files back does not pass for failing to add them. */
@Resolver(() => CintooFilesPayload)
export class FilesPayloadResolver {
  @FieldResolver(() => [CintooFile], { nullable: true, description: 'Null if it was refused.' })
  files(@Root() { added }: CintooFilesPayload): Promise<CintooFile[]> | null {
    if (!added) return null;
    const { scope, ids } = added;
    return scope.session.readable(found(ids.map((id) => scope.files.find(id))));
  }
}
