import { Field, InputType } from 'type-graphql';
import { z } from 'zod';
import { usableFile } from '../../platform/files/usable-file.js';
import { withContent } from '../../platform/files/with-content.js';
import { type Context, SourceInput } from '../../platform/graph/index.js';
import { displayName } from '../../platform/values/schemas.js';
import { unclearable } from '../../platform/vendor/input-rules.js';
import { checkThumbnailName } from './files/formats.js';
import type { Upload } from './hal/upload.js';

export const projectIdOption = { description: "The project's URN or number." };
export const referenceIdOption = { description: "The reference's URN or number." };
export const rexFileIdOption = { description: "The REX file's URN or number." };
export const fileIdOption = {
  description: 'The unified `File` to send: an upload, a result, or a file at any vendor.',
};

@InputType()
export abstract class RexDetailsInput extends SourceInput {
  @Field(() => String, { nullable: true, description: 'Free text that apps classify it by.' })
  type?: string | null;

  @Field(() => String, { nullable: true, description: 'What it is, at any length.' })
  description?: string | null;
}

export const thumbnailFileOption = {
  description: `${fileIdOption.description} It must be a PNG or a JPEG.`,
};

export const named = z.object({ name: displayName });

export const renamed = z.object({ name: unclearable(displayName) });

/** Checks a thumbnail's format before any call to REX, and then passes its bytes to `use`. */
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
