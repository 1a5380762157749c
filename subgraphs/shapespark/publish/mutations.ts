import { Ctx, Mutation, Resolver } from 'type-graphql';
import { notFound, UserError, UserErrors } from '../../../platform/errors/errors.js';
import {
  type Context,
  Input,
  type JobPayload as StartedJob,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import { checkModel } from '../../../platform/mesh-pool/model-checks.js';
import { JobPayload } from '../entities.js';
import { Layer } from '../extras/layer.js';
import type { Extras } from '../extras/model.js';
import { checkRules } from '../extras/rules.js';
import { checkName } from '../names.js';
import { sessions } from '../session.js';
import { findInputs } from './inputs.js';
import { prepare } from './prepare.js';
import { publishSceneJob } from './publish-scene.js';
import {
  PublishSceneInput,
  ShapesparkValidateExtrasInput,
  ShapesparkValidateExtrasPayload,
} from './types.js';

@Resolver()
export class PublishMutations {
  @Mutation(() => JobPayload, {
    nullable: true,
    description: 'Turns any model into a hosted Shapespark scene, which is then `Job.scene`.',
  })
  @Requires('WRITE')
  async publishScene(
    @Input(() => PublishSceneInput) input: PublishSceneInput,
    @Ctx() context: Context,
  ): Promise<StartedJob> {
    const { fileId, companionFileIds, projectId, name, extrasFileId } = input;
    checkName(name);
    const extras = checkedExtras(input.extras);
    const project = await context.catalog.get('Project', projectId);
    if (!project) throw notFound('project', ['projectId']);
    const session = sessions.of(context, project);
    if (!session) {
      const message = `"${project.name}" is not a Shapespark user, and so cannot host scenes.`;
      throw new UserError('NOT_SUPPORTED', message, ['projectId']);
    }
    await session.api.credentials.user(project.externalId);
    const { model } = await findInputs(context.catalog, input);
    if (model) await checkModel(context.platform.files, model.file, { needsFaces: 'Shapespark' });

    const target = { source: project.source, userKey: project.key, name };
    const dryRun = input.dryRun ?? false;
    const publication = {
      fileId,
      companionFileIds,
      extrasFileId,
      extras,
      projectId,
      target,
      dryRun,
    };
    return startJob(context, publishSceneJob, publication, input, { inputFileId: fileId });
  }

  @Mutation(() => ShapesparkValidateExtrasPayload, {
    nullable: true,
    description:
      'Checks extras, alone or against a model and its files. It calls no Shapespark API.',
  })
  @Requires('CONVERT', 'WRITE', 'VENDOR_WRITE')
  async shapesparkValidateExtras(
    @Input(() => ShapesparkValidateExtrasInput) input: ShapesparkValidateExtrasInput,
    @Ctx() { platform, catalog, request }: Context,
  ): Promise<ShapesparkValidateExtrasPayload> {
    if ([input.fileId, input.extras, input.extrasFileId].every((given) => given == null)) {
      throw new UserError('INVALID_INPUT', 'Give "extras", "extrasFileId" or "fileId".');
    }
    const work = { catalog, signal: request.signal };
    const inputs = await findInputs(catalog, input);
    const { problems, warnings } = await prepare(platform, work, inputs, { isTrial: true });
    return {
      isValid: problems.length === 0,
      problems: problems.map((problem) => ({ ...problem, path: problem.path.map(String) })),
      warnings,
    };
  }
}

/** Throws for every problem in the extras that does not depend on the model. */
function checkedExtras(input: unknown): Extras {
  const layer = new Layer(input ?? {});
  checkRules(layer);
  if (layer.problems.length === 0) return layer.extras;
  throw new UserErrors(
    layer.problems.map(
      ({ message, path }) => new UserError('INVALID_INPUT', message, ['extras', ...path]),
    ),
  );
}
