import { Arg, Args, Ctx, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import {
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
} from '../../../platform/graph/index.js';
import { Scene } from '../entities.js';
import { type RexFile, RexFileConnection } from '../files/types.js';
import { findById, relationsVia, via } from '../lookups.js';
import { RexProject } from '../projects/types.js';
import { RexQuery } from '../query.js';
import type { Maybe } from '../resource.js';
import { RexAddress, RexPose, RexTransformation } from './placing-types.js';
import { RexReference, RexReferenceConnection } from './types.js';

@Resolver(() => RexQuery)
export class ReferenceQueries {
  @FieldResolver(() => RexReference, { nullable: true, description: 'One reference, by its id.' })
  async reference(
    @Root() { session }: RexQuery,
    @Arg('id', () => ID, { description: 'Its URN or its number.' }) id: string,
  ): Maybe<RexReference> {
    const reference = await findById('rex-reference', session.api.references, id);
    return session.bind(reference);
  }

  @FieldResolver(() => RexReference, {
    nullable: true,
    description: 'The reference with that key, in whichever project.',
  })
  async referenceByKey(
    @Root() { session }: RexQuery,
    @Arg('key', () => String, { description: 'The exact key.' }) key: string,
  ): Maybe<RexReference> {
    const reference = await session.api.references.byKey(key);
    return session.bind(reference);
  }
}

@Resolver(() => RexReference)
export class ReferenceResolver {
  @FieldResolver(() => String, { nullable: true, description: 'It need not have one.' })
  name(@Root() reference: RexReference): Maybe<string> {
    return reference.session.fieldOf(reference, 'name');
  }

  @FieldResolver(() => RexAddress, { nullable: true, description: 'Where it is, by post.' })
  address(@Root() reference: RexReference): Maybe<RexAddress> {
    return reference.session.fieldOf(reference, 'address');
  }

  @FieldResolver(() => RexTransformation, {
    nullable: true,
    description: 'Its place in the world.',
  })
  absoluteTransformation(@Root() reference: RexReference): Maybe<RexTransformation> {
    return reference.session.fieldOf(reference, 'absoluteTransformation');
  }

  @FieldResolver(() => RexTransformation, {
    nullable: true,
    description: 'Its place against its parent.',
  })
  relativeTransformation(@Root() reference: RexReference): Maybe<RexTransformation> {
    return reference.session.fieldOf(reference, 'relativeTransformation');
  }

  @FieldResolver(() => RexTransformation, {
    nullable: true,
    description: "Its files' place against it.",
  })
  fileTransformation(@Root() reference: RexReference): Maybe<RexTransformation> {
    return reference.session.fieldOf(reference, 'fileTransformation');
  }

  @FieldResolver(() => RexPose, {
    nullable: true,
    description: 'Its place against its parent, where REX no longer has `relativeTransformation`.',
  })
  localTransformation(@Root() reference: RexReference): Maybe<RexPose> {
    return reference.session.fieldOf(reference, 'localTransformation');
  }

  @FieldResolver(() => RexProject, { nullable: true, description: 'The project that it is in.' })
  async project(@Root() { session, id, viaProject }: RexReference): Maybe<RexProject> {
    if (viaProject) return viaProject;
    const project = await session.api.projects.ofReference(id);
    return session.bind(project);
  }

  @FieldResolver(() => RexReference, { nullable: true, description: 'Null on the root.' })
  async parent(@Root() { session, id, isRoot, viaProject }: RexReference): Maybe<RexReference> {
    if (isRoot) return null;
    const parent = await (relationsVia(viaProject)?.parentOf(id) ??
      session.api.references.parentOf(id));
    return session.bind(parent && { ...parent, viaProject });
  }

  @FieldResolver(() => RexReferenceConnection, {
    nullable: true,
    description: 'Those right below it.',
  })
  async children(
    @Root() { session, id, viaProject }: RexReference,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<RexReference>> {
    const records = await (relationsVia(viaProject)?.childrenOf(id) ??
      session.api.references.childrenOf(id));
    return session.page([id, 'children'], args, via(viaProject, records));
  }

  @FieldResolver(() => RexFileConnection, {
    nullable: true,
    description: 'The files attached to it.',
  })
  async files(
    @Root() { session, id, viaProject }: RexReference,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<RexFile>> {
    const records = await (relationsVia(viaProject)?.filesOn(id) ??
      session.api.files.attachedTo(id));
    return session.page([id, 'files'], args, via(viaProject, records));
  }

  @FieldResolver(() => Scene, {
    nullable: true,
    description: "A root's tree in the unified graph.",
  })
  scene(@Root() { session, id }: RexReference, @Ctx() { catalog }: Context): Maybe<EntityRef> {
    return catalog.find('Scene', session.source.name, id);
  }
}
