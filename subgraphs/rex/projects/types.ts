import { Arg, Args, Ctx, Field, ID, Int, ObjectType } from 'type-graphql';
import {
  ByteSize,
  connectionOf,
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
} from '../../../platform/graph/index.js';
import { livePage } from '../../../platform/vendor/live-pages.js';
import { intact, mapRecords, readable } from '../../../platform/vendor/records.js';
import { Project } from '../entities.js';
import { RexFile, RexFileConnection } from '../files/types.js';
import { findThumbnailUrl, thumbnailOption, windowOf } from '../lookups.js';
import { RexReference, RexReferenceConnection } from '../references/types.js';
import { type Maybe, RexResource } from '../resource.js';
import { RexShare } from '../shares/types.js';
import { BoxArgs, checkBox } from './args.js';
import { Outline } from './outline.js';
import type { ProjectRecord } from './wire.js';

@ObjectType({ description: 'A tree of spatial references, and the files attached to them.' })
export class RexProject extends RexResource<ProjectRecord> {
  readonly outline = new Outline(this.session, this.id);

  @Field(() => String, { description: "Unique among its owner's projects." })
  name: string = this.record.name;

  @Field(() => ID, { description: 'The user who owns it.' })
  ownerId: string = this.record.owner;

  protected readWhole(): Maybe<ProjectRecord> {
    return this.session.projects.get(this.id);
  }

  @Field(() => String, { nullable: true, description: 'One line about it.' })
  tagLine(): Maybe<string> {
    return this.read('tagLine');
  }

  @Field(() => String, thumbnailOption)
  thumbnailUrl(@Ctx() context: Context): Maybe<string> {
    return findThumbnailUrl(context, 'Project', this);
  }

  @Field(() => Boolean, { nullable: true, description: 'Whether every REX user may view it.' })
  async isPublic(): Promise<boolean> {
    return this.record.public ?? this.session.shares.isPublic(this.id);
  }

  @Field(() => [RexShare], { nullable: true, description: 'The users it is shared with.' })
  async shares(): Promise<RexShare[]> {
    return readable(await this.session.shares.list(this.id), this.session.report);
  }

  @Field(() => Int, { nullable: true, description: 'How many files it has.' })
  async fileCount(): Promise<number> {
    if (this.record.numberOfProjectFiles != null) return this.record.numberOfProjectFiles;
    const { items, skipped } = await this.outline.files();
    return items.length + skipped.length;
  }

  @Field(() => ByteSize, { nullable: true, description: 'The sizes of its files, added up.' })
  async totalFileSize(): Promise<number> {
    return (
      this.record.totalProjectFileSize ??
      intact(await this.outline.files()).reduce((sum, { fileSize }) => sum + (fileSize ?? 0), 0)
    );
  }

  @Field(() => RexFileConnection, { nullable: true, description: 'Its files, attached or not.' })
  async files(@Args(() => PageArgs) args: PageArgs): Promise<Page<RexFile>> {
    const files = mapRecords(
      await this.outline.files(),
      (it) => new RexFile(this.session, it, this),
    );
    return livePage([this.id, 'files'], args, files, this.session.report);
  }

  @Field(() => RexFile, { nullable: true, description: 'Its file of that name, if it has one.' })
  async fileByName(
    @Arg('name', () => String, { description: 'The exact name.' }) name: string,
  ): Maybe<RexFile> {
    const file = await this.session.files.byName(this.record, name);
    return file && new RexFile(this.session, file, this);
  }

  @Field(() => RexReference, {
    nullable: true,
    description: 'The top of its tree. A new project has none.',
  })
  async rootReference(): Maybe<RexReference> {
    const root = await this.session.references.rootOf(this.id);
    return root && new RexReference(this.session, root, this);
  }

  @Field(() => RexReferenceConnection, {
    nullable: true,
    description: 'Its whole tree, as a flat list.',
  })
  async references(@Args(() => PageArgs) args: PageArgs): Promise<Page<RexReference>> {
    const records = await this.session.references.inProject(this.id);
    const references = mapRecords(records, (it) => new RexReference(this.session, it, this));
    return livePage([this.id, 'references'], args, references, this.session.report);
  }

  @Field(() => RexReference, {
    nullable: true,
    description: 'Its reference with that key, if any.',
  })
  async referenceByKey(
    @Arg('key', () => String, { description: 'The exact key.' }) key: string,
  ): Maybe<RexReference> {
    const reference = await this.session.references.byProjectAndKey(this.record, key);
    return reference && new RexReference(this.session, reference, this);
  }

  @Field(() => RexReferenceConnection, {
    nullable: true,
    description: 'Its references whose absolute position lies in a box.',
  })
  referencesWithin(@Args(() => BoxArgs) args: BoxArgs): Promise<Page<RexReference>> {
    const list = this.session.references.within(this.record, checkBox(args.box));
    return windowOf(this.session, list, args, (it) => new RexReference(this.session, it, this));
  }

  @Field(() => Project, {
    nullable: true,
    description: "It in the unified graph, which holds the user's own and shared projects.",
  })
  project(@Ctx() { catalog }: Context): Maybe<EntityRef> {
    return catalog.find('Project', this.session.source.name, this.id);
  }
}

export const RexProjectConnection = connectionOf('RexProject', () => RexProject);
