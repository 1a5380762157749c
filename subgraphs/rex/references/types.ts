import { Args, Ctx, Field, ObjectType } from 'type-graphql';
import {
  connectionOf,
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
  pageOf,
} from '../../../platform/graph/index.js';
import { readable } from '../../../platform/vendor/records.js';
import { Scene } from '../entities.js';
import { RexFile, RexFileConnection } from '../files/types.js';
import { RexProject } from '../projects/types.js';
import { type Maybe, RexResource } from '../resource.js';
import type { RexSession } from '../session.js';
import { RexAddress, RexTransformation } from './placing-types.js';
import type { ReferenceRecord } from './wire.js';

@ObjectType({ description: "A spatial anchor in a project's tree, from which files hang." })
export class RexReference extends RexResource<ReferenceRecord> {
  @Field(() => String, { description: 'What a marker or an app finds it by.' })
  key: string = this.record.key;

  @Field(() => Boolean, { description: 'Whether it has no parent.' })
  isRoot: boolean = this.record.rootReference;

  constructor(
    session: RexSession,
    record: ReferenceRecord,
    /** Its project, if it was reached through that. */
    private readonly holder?: RexProject,
  ) {
    super(session, record);
  }

  protected readWhole(): Maybe<ReferenceRecord> {
    return this.session.references.get(this.id);
  }

  @Field(() => String, { nullable: true, description: 'Neither required nor unique.' })
  name(): Maybe<string> {
    return this.read('name');
  }

  @Field(() => RexAddress, { nullable: true, description: 'Where it is, by post.' })
  address(): Maybe<RexAddress> {
    return this.read('address');
  }

  @Field(() => RexTransformation, { nullable: true, description: 'Its place in the world.' })
  absoluteTransformation(): Maybe<RexTransformation> {
    return this.read('absoluteTransformation');
  }

  @Field(() => RexTransformation, { nullable: true, description: 'Its place against its parent.' })
  relativeTransformation(): Maybe<RexTransformation> {
    return this.read('relativeTransformation');
  }

  @Field(() => RexTransformation, { nullable: true, description: "Its files' place against it." })
  fileTransformation(): Maybe<RexTransformation> {
    return this.read('fileTransformation');
  }

  @Field(() => RexProject, { nullable: true, description: 'The project that it is in.' })
  async project(): Maybe<RexProject> {
    if (this.holder) return this.holder;
    const project = await this.session.projects.ofReference(this.id);
    return project && new RexProject(this.session, project);
  }

  @Field(() => RexReference, { nullable: true, description: 'Null on the root.' })
  async parent(): Maybe<RexReference> {
    const { id, session, holder } = this;
    if (this.isRoot) return null;
    const tree = await holder?.outline.tree();
    const parent = tree ? tree.get(tree.get(id)?.parentId) : await session.references.parentOf(id);
    return parent ? new RexReference(session, parent, holder) : null;
  }

  @Field(() => RexReferenceConnection, { nullable: true, description: 'Those right below it.' })
  async children(@Args(() => PageArgs) args: PageArgs): Promise<Page<RexReference>> {
    const { id, session, holder } = this;
    const records = holder
      ? (await holder.outline.tree()).childrenOf(id)
      : readable(await session.references.childrenOf(id), session.log);
    const children = records.map((child) => new RexReference(session, child, holder));
    return pageOf([id, 'children'], args, children);
  }

  @Field(() => RexFileConnection, { nullable: true, description: 'The files attached to it.' })
  async files(@Args(() => PageArgs) args: PageArgs): Promise<Page<RexFile>> {
    const { id, session, holder } = this;
    const records = holder
      ? await holder.outline.filesOn(id)
      : readable(await session.files.attachedTo(id), session.log);
    const files = records.map((file) => new RexFile(session, file, holder));
    return pageOf([id, 'files'], args, files);
  }

  @Field(() => Scene, { nullable: true, description: "A root's tree in the unified graph." })
  scene(@Ctx() { catalog }: Context): Maybe<EntityRef> {
    return catalog.find('Scene', this.session.source.name, this.id);
  }
}

export const RexReferenceConnection = connectionOf('RexReference', () => RexReference);
