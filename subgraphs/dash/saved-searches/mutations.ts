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
import { omittable, unclearable } from '../../../platform/vendor/input-rules.js';
import { DashAssetCriterionInput, DashAssetOrder } from '../search/inputs.js';
import { criterionOf, sortsOf } from '../search/translate.js';
import { sessions } from '../vendor.js';
import { DashSavedSearch } from './types.js';

@InputType({ description: 'A search to keep.' })
export class DashCreateSavedSearchInput extends SourceInput {
  @Field(() => String, { description: 'What to call it.' })
  name!: string;

  @Field(() => DashAssetCriterionInput, {
    description: 'What assets must meet. It cannot be changed later.',
  })
  criterion!: DashAssetCriterionInput;

  @Field(() => [DashAssetOrder], { nullable: true, description: 'In order of precedence.' })
  orderBy?: DashAssetOrder[] | null;

  @Field(() => Boolean, {
    nullable: true,
    defaultValue: false,
    description: "Whether to tell the source's user of new matches.",
  })
  emailUserOnNewUploads?: boolean | null;
}

@InputType({ description: 'Changes to a saved search. What is left out stays as it is.' })
export class DashUpdateSavedSearchInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for it." })
  savedSearchId!: string;

  @Field(() => String, { nullable: true, description: 'What to call it.' })
  name?: string | null;

  @Field(() => Boolean, {
    nullable: true,
    description: 'Whether to tell its creator of new matches.',
  })
  emailUserOnNewUploads?: boolean | null;
}

@ObjectType({ description: 'The search that a mutation saved.' })
export class DashSavedSearchPayload extends Payload {
  @Field(() => DashSavedSearch, {
    nullable: true,
    description: 'Null if the mutation was refused.',
  })
  savedSearch?: DashSavedSearch;
}

const newSearch = z.object({ name: displayName, emailUserOnNewUploads: omittable(z.boolean()) });
const searchChanges = z.object({
  name: unclearable(displayName),
  emailUserOnNewUploads: unclearable(z.boolean()),
});

@Resolver()
export class SavedSearchMutations {
  @Mutation(() => DashSavedSearchPayload, {
    nullable: true,
    description: 'Saves a search for Dash assets. No route is known that deletes one.',
  })
  @Requires('VENDOR_WRITE')
  async dashCreateSavedSearch(
    @Input(() => DashCreateSavedSearchInput) input: DashCreateSavedSearchInput,
    @Ctx() context: Context,
  ): Promise<DashSavedSearchPayload> {
    const session = sessions.named(context, input.source);
    const { name, emailUserOnNewUploads = false } = checkInput(newSearch, input);
    const criterion = await criterionOf(session, input.criterion, ['criterion']);
    const sorts = await sortsOf(session, input.orderBy);
    const savedSearch = await session.savedSearches.create({
      name,
      emailUserOnNewUploads,
      criterion,
      sorts,
    });
    return { savedSearch: session.bind(savedSearch) };
  }

  @Mutation(() => DashSavedSearchPayload, {
    nullable: true,
    description: 'Renames a saved search, or turns its emails on or off.',
  })
  @Requires('VENDOR_WRITE')
  async dashUpdateSavedSearch(
    @Input(() => DashUpdateSavedSearchInput) input: DashUpdateSavedSearchInput,
    @Ctx() context: Context,
  ): Promise<DashSavedSearchPayload> {
    const session = sessions.named(context, input.source);
    const savedSearch = await session.savedSearches.update(
      input.savedSearchId,
      checkInput(searchChanges, input),
    );
    return { savedSearch: session.bind(savedSearch) };
  }
}
