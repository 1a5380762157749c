import { Ctx, Field, ObjectType } from 'type-graphql';
import {
  ByteSize,
  connectionOf,
  type Context,
  DateTime,
  type EntityRef,
} from '../../../platform/graph/index.js';
import type { FileItem } from '../../../platform/index/items.js';
import { Asset, File } from '../entities.js';
import { findThumbnailUrl, thumbnailOption } from '../lookups.js';
import { RexProject } from '../projects/types.js';
import { RexReference } from '../references/types.js';
import { type Maybe, RexResource } from '../resource.js';
import type { RexSession } from '../session.js';
import type { FileRecord } from './wire.js';

@ObjectType({ description: 'A model, a document or a recording in a REX project.' })
export class RexFile extends RexResource<FileRecord> {
  @Field(() => String, { description: 'Unique in its project. It need not have an extension.' })
  name: string = this.record.name;

  @Field(() => Boolean, { description: 'Whether anything has been uploaded to it.' })
  hasContent: boolean = this.record.hasContent;

  constructor(
    session: RexSession,
    record: FileRecord,
    /** Its project, if it was reached through that. */
    private readonly holder?: RexProject,
  ) {
    super(session, record);
  }

  protected readWhole(): Maybe<FileRecord> {
    return this.session.files.get(this.id);
  }

  @Field(() => ByteSize, { nullable: true, description: 'Null until it has content.' })
  size(): Maybe<number> {
    return this.read('fileSize');
  }

  @Field(() => DateTime, { nullable: true, description: "REX's `lastModified`, which lists hold." })
  modifiedAt(): Maybe<string> {
    return this.read('lastModified');
  }

  @Field(() => String, {
    nullable: true,
    description: 'Needs no header. Null if it has no content, or is not in the unified graph.',
  })
  async downloadUrl(@Ctx() context: Context): Maybe<string> {
    const file = await this.file(context);
    return file && context.urlOf('files', file);
  }

  @Field(() => String, thumbnailOption)
  thumbnailUrl(@Ctx() context: Context): Maybe<string> {
    return findThumbnailUrl(context, 'Asset', this);
  }

  @Field(() => RexProject, { nullable: true, description: 'The project that it is in.' })
  async project(): Maybe<RexProject> {
    if (this.holder) return this.holder;
    const project = await this.session.projects.ofFile(this.id);
    return project && new RexProject(this.session, project);
  }

  @Field(() => RexReference, {
    nullable: true,
    description: 'What it is attached to, if anything.',
  })
  async reference(): Maybe<RexReference> {
    const { id, session, holder } = this;
    const reference = await (holder?.outline.referenceOf(id) ?? session.references.ofFile(id));
    return reference ? new RexReference(session, reference, holder) : null;
  }

  @Field(() => Asset, { nullable: true, description: 'It in the unified graph.' })
  asset(@Ctx() { catalog }: Context): Maybe<EntityRef> {
    return catalog.find('Asset', this.session.source.name, this.id);
  }

  @Field(() => File, { nullable: true, description: 'Its content in the unified graph.' })
  file(@Ctx() { catalog }: Context): Maybe<FileItem> {
    return catalog.find('File', this.session.source.name, this.id);
  }
}

export const RexFileConnection = connectionOf('RexFile', () => RexFile);
