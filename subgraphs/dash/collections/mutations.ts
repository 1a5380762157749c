import { Ctx, Field, ID, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import {
  type Context,
  Input,
  Payload,
  Requires,
  SourceInput,
} from '../../../platform/graph/index.js';
import { displayName } from '../../../platform/values/schemas.js';
import { sessions } from '../vendor.js';
import { DashCollection } from './types.js';

@InputType({ description: 'A new, empty collection.' })
export class DashCreateCollectionInput extends SourceInput {
  @Field(() => String, { description: 'What to call it.' })
  name!: string;
}

@InputType({ description: "A collection's new name." })
export class DashUpdateCollectionInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for it." })
  collectionId!: string;

  @Field(() => String, { description: 'What to call it.' })
  name!: string;
}

@ObjectType({ description: 'The collection that a mutation saved.' })
export class DashCollectionPayload extends Payload {
  @Field(() => DashCollection, { nullable: true, description: 'Null if the mutation was refused.' })
  collection?: DashCollection;
}

const named = z.object({ name: displayName });

@Resolver()
export class CollectionMutations {
  @Mutation(() => DashCollectionPayload, {
    nullable: true,
    description: 'Makes a Dash collection. No route is known that puts assets in it.',
  })
  @Requires('VENDOR_WRITE')
  async dashCreateCollection(
    @Input(() => DashCreateCollectionInput) input: DashCreateCollectionInput,
    @Ctx() context: Context,
  ): Promise<DashCollectionPayload> {
    const session = sessions.named(context, input.source);
    const collection = await session.collections.create(checkInput(named, input));
    return { collection: session.bind(collection) };
  }

  @Mutation(() => DashCollectionPayload, {
    nullable: true,
    description: 'Renames a Dash collection.',
  })
  @Requires('VENDOR_WRITE')
  async dashUpdateCollection(
    @Input(() => DashUpdateCollectionInput) input: DashUpdateCollectionInput,
    @Ctx() context: Context,
  ): Promise<DashCollectionPayload> {
    const session = sessions.named(context, input.source);
    const collection = await session.collections.update(
      input.collectionId,
      checkInput(named, input),
    );
    return { collection: session.bind(collection) };
  }
}
