import { Ctx, Field, ID, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import { requireOwner } from '../../../platform/access/caller.js';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound, UserError } from '../../../platform/errors/errors.js';
import { fileName } from '../../../platform/files/file-names.js';
import {
  ByteSize,
  type Context,
  DeletePayload,
  Input,
  Payload,
  Requires,
} from '../../../platform/graph/index.js';
import type { FileItem } from '../../../platform/index/items.js';
import { File } from './file.js';

const nameOption = {
  description:
    "With its extension. A model's companion may have a path, such as `textures/oak.png`.",
};

@InputType({ description: 'A file that is about to be uploaded.' })
class CreateUploadInput {
  @Field(() => String, nameOption)
  name!: string;

  @Field(() => ByteSize, { description: 'Exactly how many bytes will be sent.' })
  size!: number;
}

@InputType({ description: 'A small file, whole.' })
class CreateFileInput {
  @Field(() => String, nameOption)
  name!: string;

  @Field(() => String, { description: 'Its bytes, in Base64.' })
  base64!: string;
}

@InputType({ description: 'Which file to delete.' })
class DeleteFileInput {
  @Field(() => ID, { description: 'An upload or a result that the gateway holds.' })
  id!: string;
}

@ObjectType({ description: 'The file that a mutation made.' })
class FilePayload extends Payload {
  @Field(() => File, { nullable: true, description: 'Null if the mutation was refused.' })
  file?: FileItem;
}

@ObjectType({ description: 'A file that awaits its bytes.' })
class CreateUploadPayload extends FilePayload {
  @Field(() => String, {
    nullable: true,
    description:
      'PUT the bytes here, with no key, within a day. It stops working once they are all in.',
  })
  uploadUrl?: string;
}

const inlineFile = z.object({
  name: fileName,
  base64: z
    .string()
    // Encoders commonly wrap their lines, leave the padding off or use the URL alphabet.
    .transform((text) => text.replace(/\s+/g, '').replace(/={1,2}$/, ''))
    .refine((text) => !/[^\w+/-]/.test(text) && text.length % 4 !== 1, 'Expected Base64'),
});

@Resolver()
export class UploadResolver {
  @Mutation(() => CreateUploadPayload, {
    nullable: true,
    description:
      'Starts an upload. The file is usable once its bytes have been PUT to `uploadUrl`.',
  })
  @Requires('CONVERT', 'WRITE')
  async createUpload(
    @Input(() => CreateUploadInput) input: CreateUploadInput,
    @Ctx() context: Context,
  ): Promise<CreateUploadPayload> {
    const file = await context.platform.uploads.create(context.caller, input);
    return { file, uploadUrl: context.urlOf('uploads', file) };
  }

  @Mutation(() => FilePayload, {
    nullable: true,
    description: 'Stores a small file, sent inside the request.',
  })
  @Requires('CONVERT', 'WRITE')
  async createFile(
    @Input(() => CreateFileInput) input: CreateFileInput,
    @Ctx() { platform, caller }: Context,
  ): Promise<FilePayload> {
    const { name, base64 } = checkInput(inlineFile, input);
    const bytes = Buffer.from(base64, 'base64');
    platform.uploads.checkSize(bytes.length, 'base64');
    const blob = await platform.blobs.write(bytes);
    const holding = platform.files.holdUpload(caller, { name, blob });
    // If the file was refused, nothing holds its bytes.
    return { file: await holding.finally(() => platform.blobs.release(blob.id)) };
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes an upload or a result that the gateway holds, with its companions.',
  })
  @Requires('CONVERT', 'WRITE')
  async deleteFile(
    @Input(() => DeleteFileInput) { id }: DeleteFileInput,
    @Ctx() { platform, catalog, caller }: Context,
  ): Promise<DeletePayload> {
    const file = await catalog.get('File', id);
    if (!file) throw notFound('file', ['id']);
    if (!file.held) {
      throw new UserError('NOT_SUPPORTED', 'This file is at a vendor: use deleteAsset.', ['id']);
    }
    requireOwner(caller, file.held.owner, 'file');
    await platform.files.delete(file);
    return { deletedId: id };
  }
}
