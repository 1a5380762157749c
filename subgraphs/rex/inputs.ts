import { Field, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { usableFile } from '../../platform/files/usable-file.js';
import { withContent } from '../../platform/files/with-content.js';
import { type Context, sourceOption } from '../../platform/graph/index.js';
import { displayName } from '../../platform/values.js';
import { checkThumbnailName } from './files/formats.js';
import type { Upload } from './hal/upload.js';

export const idOption = { description: 'Its URN or its number.' };
export const fileIdOption = {
  description: 'The unified `File` to send: an upload, a result, or a file at any vendor.',
};

@InputType()
export abstract class RexInput {
  @Field(() => String, sourceOption)
  source?: string | null;
}

@InputType()
export abstract class RexDetailsInput extends RexInput {
  @Field(() => String, { nullable: true, description: 'Free text that apps classify it by.' })
  type?: string | null;

  @Field(() => String, { nullable: true, description: 'What it is, at any length.' })
  description?: string | null;
}

@InputType()
export abstract class RexIdInput extends RexInput {
  @Field(() => ID, idOption)
  id!: string;
}

@InputType()
export abstract class RexThumbnailInput extends RexIdInput {
  @Field(() => ID, { description: `${fileIdOption.description} It must be a PNG or a JPEG.` })
  fileId!: string;
}

export const named = z.object({ name: displayName });

/** In an update, a name may be left out but not cleared. */
export const renamed = named.partial();

/** Lends `use` a thumbnail's bytes, having checked its format before any call. */
export async function withThumbnail<T>(
  { catalog, platform, request }: Context,
  fileId: string,
  use: (upload: Upload) => Promise<T>,
): Promise<T> {
  const file = await usableFile(catalog, fileId);
  checkThumbnailName(file.name, 'fileId');
  return withContent(platform, file, request.signal, (content) =>
    use({ name: file.name, content }),
  );
}
