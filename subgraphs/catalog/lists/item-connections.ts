import { type ClassType, Field, Int, ObjectType } from 'type-graphql';
import {
  type Context,
  type Edge,
  edgeOf,
  PageInfo,
  Requires,
} from '../../../platform/graph/index.js';
import type { Item, ItemType } from '../../../platform/index/items.js';
import type { SourceStatus } from '../../../platform/index/source-status.js';
import { Asset } from '../assets/asset.js';
import { File } from '../files/file.js';
import { Issue } from '../issues/issue.js';
import { Project } from '../projects/project.js';
import { Scene } from '../scenes/scene.js';
import { Source } from '../sources/source.js';
import { ItemList, type ListRequest, type Parent } from './item-list.js';

export type ListParts = Pick<ItemList, 'edges' | 'nodes' | 'pageInfo' | 'totalCount' | 'sources'>;

function itemConnectionOf(name: ItemType, node: ClassType): new (list: ListParts) => ListParts {
  const ItemEdge = edgeOf(name, () => node);
  // Issues can be listed without `READ`, which their sources then need.
  const GuardsSources: MethodDecorator = name === 'Issue' ? Requires('READ') : () => {};

  @ObjectType(`${name}Connection`, { description: `One page of ${name.toLowerCase()}s.` })
  class ItemConnection {
    constructor(readonly list: ListParts) {}

    @Field(() => [ItemEdge], { description: 'The items, each with its cursor.' })
    edges(): Promise<Edge<Item>[]> {
      return this.list.edges();
    }

    @Field(() => [node], { description: 'The items alone.' })
    nodes(): Promise<Item[]> {
      return this.list.nodes();
    }

    @Field(() => PageInfo, { description: 'Where this page stands in the list.' })
    pageInfo(): Promise<PageInfo> {
      return this.list.pageInfo();
    }

    @Field(() => Int, { description: 'How many items the whole list has.' })
    totalCount(): Promise<number> {
      return this.list.totalCount();
    }

    @Field(() => [Source], {
      description: 'The sources that the list draws on. Their health says how complete it is.',
    })
    @GuardsSources
    sources(): SourceStatus[] {
      return this.list.sources();
    }
  }
  return ItemConnection;
}

export const connections = {
  Project: itemConnectionOf('Project', Project),
  Asset: itemConnectionOf('Asset', Asset),
  File: itemConnectionOf('File', File),
  Scene: itemConnectionOf('Scene', Scene),
  Issue: itemConnectionOf('Issue', Issue),
};

export async function listOf(
  context: Context,
  type: ItemType,
  args: ListRequest,
  parent?: Parent,
): Promise<ListParts> {
  return new connections[type](await ItemList.open(context, type, args, parent));
}
