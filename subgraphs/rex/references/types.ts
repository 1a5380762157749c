import { Args, Ctx, Field, ObjectType } from 'type-graphql';
import {
  connectionOf,
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
} from '../../../platform/graph/index.js';
import { livePage } from '../../../platform/vendor/live-pages.js';
import { mapRecords } from '../../../platform/vendor/records.js';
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
    const parent = await (holder?.outline.parentOf(id) ?? session.references.parentOf(id));
    return parent ? new RexReference(session, parent, holder) : null;
  }

  @Field(() => RexReferenceConnection, { nullable: true, description: 'Those right below it.' })
  async children(@Args(() => PageArgs) args: PageArgs): Promise<Page<RexReference>> {
    const { id, session, holder } = this;
    const records = await (holder?.outline.childrenOf(id) ?? session.references.childrenOf(id));
    const children = mapRecords(records, (child) => new RexReference(session, child, holder));
    return livePage([id, 'children'], args, children, session.report);
  }

  @Field(() => RexFileConnection, { nullable: true, description: 'The files attached to it.' })
  async files(@Args(() => PageArgs) args: PageArgs): Promise<Page<RexFile>> {
    const { id, session, holder } = this;
    const records = await (holder?.outline.filesOn(id) ?? session.files.attachedTo(id));
    const files = mapRecords(records, (file) => new RexFile(session, file, holder));
    return livePage([id, 'files'], args, files, session.report);
  }

  @Field(() => Scene, { nullable: true, description: "A root's tree in the unified graph." })
  scene(@Ctx() { catalog }: Context): Maybe<EntityRef> {
    return catalog.find('Scene', this.session.source.name, this.id);
  }
}

export const RexReferenceConnection = connectionOf('RexReference', () => RexReference);
