import { Ctx, Field, ID, InputType, Mutation, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import { UserError } from '../../../platform/errors/errors.js';
import { baseNameOf } from '../../../platform/files/file-names.js';
import { usableFile } from '../../../platform/files/usable-file.js';
import {
  type Context,
  Input,
  type JobPayload as Started,
  Requires,
  SourceJobInput,
  startJob,
} from '../../../platform/graph/index.js';
import { displayName } from '../../../platform/values/schemas.js';
import { checkMayWrite } from '../../../platform/vendor/refusals.js';
import { JobPayload } from '../entities.js';
import { checkContentName, isModelName, modelNameOf } from '../files/formats.js';
import { locateFile } from '../files/writes.js';
import { inputId } from '../hal/ids.js';
import { fileIdOption, rexFileIdOption } from '../inputs.js';
import {
  RexFileTransformationInput,
  RexTransformationInput,
  scaled,
} from '../references/inputs.js';
import { sessions } from '../session.js';
import { uploadFileContent, uploadModel } from './jobs.js';

@InputType()
abstract class UploadInput extends SourceJobInput {
  @Field(() => ID, fileIdOption)
  fileId!: string;
}

@InputType({ description: 'A REX file and its new content.' })
class RexUploadFileContentInput extends UploadInput {
  @Field(() => ID, rexFileIdOption)
  rexFileId!: string;
}

@InputType({ description: 'A `.rex` model, and where to put it.' })
class RexUploadModelInput extends UploadInput {
  @Field(() => ID, { nullable: true, description: "The project's URN or number." })
  projectId?: string | null;

  @Field(() => String, {
    nullable: true,
    description: "In place of `projectId`: the user's project of this name, made if need be.",
  })
  projectName?: string | null;

  @Field(() => [String], {
    nullable: true,
    description: 'The names of the references to put it below, which are made if need be.',
  })
  path?: string[] | null;

  @Field(() => String, {
    nullable: true,
    description: "Left out, it is the file's own. It is given the extension `.rex`.",
  })
  name?: string | null;

  @Field(() => String, { nullable: true, description: 'What it is, at any length.' })
  description?: string | null;

  @Field(() => RexTransformationInput, {
    nullable: true,
    description: 'The place of its reference against the one above.',
  })
  relativeTransformation?: RexTransformationInput | null;

  @Field(() => RexFileTransformationInput, {
    nullable: true,
    description: 'Its place and scale against its reference.',
  })
  fileTransformation?: RexFileTransformationInput | null;
}

const modelInput = scaled.extend({
  name: displayName.nullish(),
  projectName: displayName.nullish(),
  path: z.array(displayName).max(32, 'Expected at most 32 names').nullish(),
});

function projectOf(id?: string | null, name?: string | null): { id: string } | { name: string } {
  if (id != null && name == null) return { id: inputId('project', id, 'projectId') };
  if (id == null && name != null) return { name };
  const message = 'Give exactly one of "projectId" and "projectName".';
  throw new UserError('INVALID_INPUT', message, ['projectId']);
}

@Resolver()
export class UploadMutations {
  @Mutation(() => JobPayload, {
    nullable: true,
    description: "Sets or replaces a REX file's content. `Job.file` is the result.",
  })
  @Requires('VENDOR_WRITE')
  async rexUploadFileContent(
    @Input(() => RexUploadFileContentInput) input: RexUploadFileContentInput,
    @Ctx() context: Context,
  ): Promise<Started> {
    const { source, adapter } = sessions.named(context, input.source);
    const { id: fileId, name } = await usableFile(context.catalog, input.fileId);
    checkContentName(name, 'fileId');
    const work = {
      source: source.name,
      fileId,
      target: await locateFile(adapter.api, input.rexFileId),
    };
    const project = await source.index.get('Project', work.target.projectId);
    await checkMayWrite(adapter, project, 'putFile', 'rexFileId');
    return startJob(context, uploadFileContent, work, input, { inputFileId: fileId });
  }

  @Mutation(() => JobPayload, {
    nullable: true,
    description:
      'Makes a `.rex` model viewable at REX: project, root, reference, file and content. If a step fails, what was made is deleted. For other formats, `copyFile` converts on the way.',
  })
  @Requires('VENDOR_WRITE')
  async rexUploadModel(
    @Input(() => RexUploadModelInput) input: RexUploadModelInput,
    @Ctx() context: Context,
  ): Promise<Started> {
    const { source, adapter } = sessions.named(context, input.source);
    const { name, projectName, path } = checkInput(modelInput, input);
    const project = projectOf(input.projectId, projectName);
    const file = await usableFile(context.catalog, input.fileId);
    if (!isModelName(file.name)) {
      const message = `"${file.name}" is not a .rex model. Use copyFile, or convertMesh first.`;
      throw new UserError('UNSUPPORTED_FORMAT', message, ['fileId']);
    }
    const listed = 'id' in project ? await source.index.get('Project', project.id) : null;
    await checkMayWrite(adapter, listed, 'putFile', 'projectId');
    const { description, relativeTransformation, fileTransformation } = input;
    const work = {
      source: source.name,
      fileId: file.id,
      project,
      path: path ?? [],
      name: modelNameOf(name ?? baseNameOf(file.name)),
      description,
      placing: { relativeTransformation, fileTransformation },
    };
    return startJob(context, uploadModel, work, input, { inputFileId: file.id });
  }
}
