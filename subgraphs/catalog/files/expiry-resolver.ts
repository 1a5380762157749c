import DataLoader from 'dataloader';
import { Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Context, DateTime } from '../../../platform/graph/index.js';
import type { FileItem } from '../../../platform/index/items.js';
import { File } from './file.js';

@Resolver(() => File)
export class ExpiryResolver {
  @FieldResolver(() => DateTime, {
    nullable: true,
    description:
      "When retention will delete it, give or take the hour until its next round. Null for a vendor's file, and for one that is kept for good.",
  })
  expiresAt(@Root() file: FileItem, @Ctx() context: Context): Promise<number | null> | null {
    if (!file.held) return null;
    const load = (files: readonly FileItem[]): Promise<(number | null)[]> =>
      context.platform.fileExpiries.of(files);
    return context.once(ExpiryResolver, () => new DataLoader(load)).load(file);
  }
}
