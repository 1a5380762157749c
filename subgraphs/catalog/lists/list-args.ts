import { ArgsType, Field, ID, InputType, registerEnumType } from 'type-graphql';
import {
  DateTime,
  described,
  directionOption,
  OrderDirection,
  TwoWayPageArgs,
} from '../../../platform/graph/index.js';
import { AssetKind, AssetLifecycle, Vendor } from '../enums.js';

@InputType({ description: "A condition on one field of an asset's metadata." })
class MetadataFilter {
  @Field(() => String, { description: "The field's exact name." })
  name!: string;

  @Field(() => [String], { description: 'It must have any of these exact values.' })
  values!: string[];
}

@InputType({ description: 'Narrows a list. All the conditions given must hold.' })
export class CatalogFilter {
  @Field(() => String, {
    nullable: true,
    description:
      'Words to find in the name, the metadata or the names of the folders, ignoring case and accents. Each matches the start of a word.',
  })
  search?: string | null;

  @Field(() => [Vendor], { nullable: true, description: 'At any of these vendors.' })
  vendors?: string[] | null;

  @Field(() => [String], { nullable: true, description: 'At any of these sources, by name.' })
  sources?: string[] | null;

  @Field(() => [ID], { nullable: true, description: 'In any of these sites.' })
  siteIds?: string[] | null;

  @Field(() => [ID], { nullable: true, description: 'In any of these projects.' })
  projectIds?: string[] | null;

  @Field(() => [String], { nullable: true, description: "With any of these vendors' own ids." })
  externalIds?: string[] | null;

  @Field(() => DateTime, { nullable: true, description: 'Last changed after this time.' })
  updatedAfter?: string | null;

  @Field(() => DateTime, { nullable: true, description: 'Last changed before this time.' })
  updatedBefore?: string | null;

  @Field(() => [AssetKind], { nullable: true, description: 'For assets and files only.' })
  kinds?: AssetKind[] | null;

  @Field(() => [AssetLifecycle], {
    nullable: true,
    description: 'For assets and files only. Left out, it means `LIVE`.',
  })
  lifecycles?: AssetLifecycle[] | null;

  @Field(() => [String], {
    nullable: true,
    description:
      'For assets and files only: directly in the folder at this path, whatever its case. `[]` is the top of a project.',
  })
  inFolder?: string[] | null;

  @Field(() => [String], {
    nullable: true,
    description: 'For assets and files only: in the folder at this path, or anywhere below it.',
  })
  underFolder?: string[] | null;

  @Field(() => [String], {
    nullable: true,
    description:
      "For assets and files only: the file's name ends in any of these extensions, such as `pdf`, whatever their case.",
  })
  extensions?: string[] | null;

  @Field(() => [MetadataFilter], {
    nullable: true,
    description: "For assets and files only: the asset's metadata meets all of these.",
  })
  metadata?: MetadataFilter[] | null;

  @Field(() => Boolean, {
    nullable: true,
    description:
      'For assets and files only: as `File.isOutdated`, of the current file for an asset.',
  })
  isOutdated?: boolean | null;
}

export enum OrderField {
  NAME = 'NAME',
  CREATED_AT = 'CREATED_AT',
  UPDATED_AT = 'UPDATED_AT',
  SIZE = 'SIZE',
}
registerEnumType(OrderField, {
  name: 'OrderField',
  description: 'What a list can be ordered by.',
  valuesConfig: described({
    NAME: 'The name, ignoring case and accents.',
    CREATED_AT: 'When it was made.',
    UPDATED_AT: 'When it was last changed.',
    SIZE: "A file's size, or that of an asset's current file.",
  }),
});

@InputType({ description: 'The order of a list. Ties go by id, and missing values come last.' })
export class Order {
  @Field(() => OrderField, { description: 'What to order by.' })
  field!: OrderField;

  @Field(() => OrderDirection, directionOption)
  direction?: OrderDirection | null;
}

export const filterOption = { nullable: true, description: 'Which items to include.' } as const;

@ArgsType()
export class ListArgs extends TwoWayPageArgs {
  @Field(() => CatalogFilter, filterOption)
  filter?: CatalogFilter | null;

  @Field(() => Order, { nullable: true, description: 'By name, if left out.' })
  orderBy?: Order | null;
}
