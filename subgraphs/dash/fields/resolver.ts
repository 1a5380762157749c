import { Arg, Args, ArgsType, Ctx, Field, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import {
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
  pageOf,
  Requires,
} from '../../../platform/graph/index.js';
import type { ProjectItem } from '../../../platform/index/items.js';
import { DashAssetConnection } from '../assets/types.js';
import { Project } from '../entities.js';
import { DashQuery } from '../query.js';
import { type AssetPage, searchAssets } from '../search/asset-search.js';
import { customField, equals } from '../search/criteria.js';
import { AssetSearchArgs } from '../search/inputs.js';
import type { DashSession } from '../session.js';
import { sessions } from '../vendor.js';
import type { Level } from './options-client.js';
import {
  DashField,
  DashFieldOption,
  DashFieldOptionConnection,
  DashFieldView,
  DashSearchFilter,
} from './types.js';

@ArgsType()
class OptionArgs extends PageArgs {
  @Field(() => String, {
    nullable: true,
    description: 'Text that the value must contain. With it, every level of the tree is searched.',
  })
  search?: string | null;
}

function optionsAt(
  session: DashSession,
  level: Level,
  page: PageArgs,
): Promise<Page<DashFieldOption>> {
  return session.offsetPage(['dash options', session.name, level], page, (window) =>
    session.options.page(level, window),
  );
}

function optionsOf(
  session: DashSession,
  fieldId: string,
  args: OptionArgs,
): Promise<Page<DashFieldOption>> {
  return optionsAt(
    session,
    args.search ? { fieldId, text: args.search } : { fieldId, parentId: null },
    args,
  );
}

@Resolver(() => DashQuery)
class FieldQueryResolver {
  @FieldResolver(() => [DashField], {
    nullable: true,
    description: "The account's metadata fields.",
  })
  async fields(@Root() { session }: DashQuery): Promise<DashField[]> {
    return session.list(await session.fields.records());
  }

  @FieldResolver(() => DashField, { nullable: true, description: 'One metadata field.' })
  async field(
    @Root() { session }: DashQuery,
    @Arg('fieldId', () => ID, { description: "Dash's id for it." }) fieldId: string,
  ): Promise<DashField | null> {
    return session.bind(await session.fields.find(fieldId));
  }

  @FieldResolver(() => DashFieldOption, {
    nullable: true,
    description: 'One option of any field, or a folder.',
  })
  async fieldOption(
    @Root() { session }: DashQuery,
    @Arg('optionId', () => ID, { description: "Dash's id for it." }) optionId: string,
  ): Promise<DashFieldOption | null> {
    return session.bind(await session.options.find(optionId));
  }

  @FieldResolver(() => DashField, {
    nullable: true,
    description: 'The built-in field whose options are the folders.',
  })
  async folderField(@Root() { session }: DashQuery): Promise<DashField | null> {
    return session.bind(await session.fields.named(await session.fields.folderFieldId()));
  }

  @FieldResolver(() => DashFieldOptionConnection, {
    nullable: true,
    description: "The top-level folders, which are the source's projects.",
  })
  async folders(
    @Root() { session }: DashQuery,
    @Args(() => OptionArgs) args: OptionArgs,
  ): Promise<Page<DashFieldOption>> {
    return optionsOf(session, await session.fields.folderFieldId(), args);
  }

  @FieldResolver(() => [DashFieldView], {
    nullable: true,
    description: "Which fields each of Dash's screens shows.",
  })
  async fieldViews(@Root() { session }: DashQuery): Promise<DashFieldView[]> {
    return session.list(await session.fields.views());
  }

  @FieldResolver(() => [DashSearchFilter], {
    nullable: true,
    description: "The filters on Dash's search page, in order.",
  })
  async searchFilters(@Root() { session }: DashQuery): Promise<DashSearchFilter[]> {
    return session.list(await session.fields.searchFilters());
  }
}

@Resolver(() => DashField)
class FieldOptionsResolver {
  @FieldResolver(() => DashFieldOptionConnection, {
    nullable: true,
    description: 'Its top-level options. Null for a field of free text.',
  })
  async options(
    @Root() { session, fieldId, hasFixedOptions }: DashField,
    @Args(() => OptionArgs) args: OptionArgs,
  ): Promise<Page<DashFieldOption> | null> {
    return hasFixedOptions ? optionsOf(session, fieldId, args) : null;
  }
}

@Resolver(() => DashFieldOption)
class OptionResolver {
  @FieldResolver(() => DashField, { nullable: true, description: 'The field that it belongs to.' })
  async field(@Root() { session, fieldId }: DashFieldOption): Promise<DashField | null> {
    return session.bind(await session.fields.named(fieldId));
  }

  @FieldResolver(() => [String], {
    nullable: true,
    description: 'The values from the top level down to its own.',
  })
  async path(@Root() option: DashFieldOption): Promise<string[]> {
    return (await option.session.options.branchOf(option)).map(({ value }) => value);
  }

  @FieldResolver(() => DashFieldOption, { nullable: true, description: 'Null at the top level.' })
  async parent(@Root() option: DashFieldOption): Promise<DashFieldOption | null> {
    const { session } = option;
    const parent = (await session.options.branchOf(option)).at(-2);
    return parent ? session.bind((await session.options.getAll([parent.optionId])).at(0)) : null;
  }

  @FieldResolver(() => DashFieldOptionConnection, {
    nullable: true,
    description: 'The options directly below it.',
  })
  children(
    @Root() { session, fieldId, optionId, isLeaf }: DashFieldOption,
    @Args(() => PageArgs) page: PageArgs,
  ): Promise<Page<DashFieldOption>> {
    const level = { fieldId, parentId: optionId };
    return isLeaf
      ? pageOf(['dash options', session.name, level], page, [])
      : optionsAt(session, level, page);
  }

  @FieldResolver(() => DashAssetConnection, {
    nullable: true,
    description: 'Searches the assets that have it, or any option below it.',
  })
  assets(
    @Root() { session, fieldId, optionId }: DashFieldOption,
    @Args(() => AssetSearchArgs) args: AssetSearchArgs,
  ): Promise<AssetPage> {
    return searchAssets(session, args, { criterion: equals(customField(fieldId), optionId, true) });
  }

  @FieldResolver(() => Project, {
    nullable: true,
    description: 'For a folder, the project that it is or lies in.',
  })
  async project(
    @Root() option: DashFieldOption,
    @Ctx() context: Context,
  ): Promise<EntityRef | null> {
    const { fields, options, name } = option.session;
    if (option.fieldId !== (await fields.folderFieldId())) return null;
    const [top] = await options.branchOf(option);
    return context.catalog.find('Project', name, top.optionId);
  }
}

@Resolver(() => DashFieldView)
class FieldViewResolver {
  @FieldResolver(() => [DashField], {
    nullable: true,
    description: 'The fields, in the order shown.',
  })
  async fields(@Root() { session, fieldIds }: DashFieldView): Promise<DashField[]> {
    const fields = await Promise.all(fieldIds.map((id) => session.fields.named(id)));
    return fields.flatMap((field) => session.bind(field) ?? []);
  }
}

@Resolver(() => DashSearchFilter)
class SearchFilterResolver {
  @FieldResolver(() => DashField, {
    nullable: true,
    description: 'The custom field that it filters by. Null for a built-in filter.',
  })
  async field(@Root() { session, fieldId }: DashSearchFilter): Promise<DashField | null> {
    return fieldId ? session.bind(await session.fields.named(fieldId)) : null;
  }
}

@Resolver(() => Project)
class UnifiedProjectResolver {
  @FieldResolver(() => DashFieldOption, {
    nullable: true,
    description: 'The Dash folder, read live. Null for a project at another vendor.',
  })
  @Requires('VENDOR_READ')
  async dash(
    @Root() project: ProjectItem,
    @Ctx() context: Context,
  ): Promise<DashFieldOption | null> {
    const session = sessions.of(context, project);
    return session && session.bind((await session.options.getAll([project.key])).at(0));
  }
}

export const fieldResolvers = [
  FieldQueryResolver,
  FieldOptionsResolver,
  OptionResolver,
  FieldViewResolver,
  SearchFilterResolver,
  UnifiedProjectResolver,
];
