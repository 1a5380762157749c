import { Args, ArgsType, Field, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { DashQuery } from '../query.js';
import { type DashPreset, DashPresetConnection, DashStepType } from './types.js';

@ArgsType()
export class PresetArgs extends PageArgs {
  @Field(() => [ID], {
    nullable: true,
    description: 'Only those that apply to at least one of these assets.',
  })
  assetIds?: string[] | null;

  @Field(() => DashStepType, { nullable: true, description: 'Only those that have such a step.' })
  withStep?: DashStepType | null;

  @Field(() => DashStepType, { nullable: true, description: 'Only those that have no such step.' })
  withoutStep?: DashStepType | null;
}

@Resolver(() => DashQuery)
export class PresetQueryResolver {
  @FieldResolver(() => DashPresetConnection, {
    nullable: true,
    description: 'The transformations that admins have set up.',
  })
  presets(
    @Root() { session }: DashQuery,
    @Args(() => PresetArgs) args: PresetArgs,
  ): Promise<Page<DashPreset>> {
    const list = ['dash presets', session.name, args.assetIds, args.withStep, args.withoutStep];
    return session.offsetPage(list, args, (window) => session.presets.page(args, window));
  }
}
