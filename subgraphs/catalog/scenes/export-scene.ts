import { Ctx, Field, ID, InputType, Mutation, Resolver } from 'type-graphql';
import { notFound, UserError } from '../../../platform/errors/errors.js';
import {
  type Context,
  Input,
  JobInput,
  type JobPayload,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import type { SceneItem } from '../../../platform/index/items.js';
import type { JobHandler } from '../../../platform/jobs/handler.js';
import { readFormatOf } from '../../../platform/mesh-pool/model-input.js';
import { warnOfSkips } from '../../../platform/vendor/skip-handlers.js';
import { unsupported } from '../capabilities.js';
import { CatalogJobPayload } from '../jobs/job.js';
import { placementsOf } from './placements.js';

@InputType({ description: 'Which scene to export.' })
class ExportSceneInput extends JobInput {
  @Field(() => ID, { description: 'A scene at a source that has `EXPORT_SCENE`.' })
  sceneId!: string;
}

export const exportSceneJob: JobHandler<{ sceneId: string }> = {
  operation: 'exportScene',
  async run({ sceneId }, job) {
    const scene = await sceneOf(job.catalog, sceneId);
    job.dependOn(scene.id);
    await job.readings.add(scene);
    const placements = await placementsOf(
      job.platform.sources,
      job.catalog,
      scene,
      warnOfSkips(job),
    );
    const { conversions, files } = job.platform;
    const parts = (placements ?? []).flatMap(({ file, matrix }) => {
      if (readFormatOf(file)) return { file, matrix, name: file.name };
      job.warn(
        'ELEMENT_SKIPPED',
        files.withAdvice(`"${file.name}" was left out: it is in no format that can be read.`, [
          file,
        ]),
      );
      return [];
    });
    if (parts.length === 0) {
      throw new UserError('EMPTY_SCENE', `"${scene.name}" holds no model that can be read.`);
    }
    const name = scene.name.replace(/[/\\\p{Cc}]/gu, '-');
    const { file, report } = await conversions.merge(job, { name, parts });
    return { fileId: (await files.holdResult(job, file)).id, mesh: report };
  },
};

@Resolver()
export class ExportSceneMutations {
  @Mutation(() => CatalogJobPayload, {
    nullable: true,
    description:
      "Makes one GLB with each of a scene's models in its place, as the job's `file`. Each one that cannot be read is a warning.",
  })
  @Requires('CONVERT')
  async exportScene(
    @Input(() => ExportSceneInput) input: ExportSceneInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const { id, source: name } = await sceneOf(context.catalog, input.sceneId);
    const source = context.platform.sources.get(name);
    if (!source.adapter.placements)
      throw unsupported(source, "hand out a scene's geometry", 'sceneId');
    return startJob(context, exportSceneJob, { sceneId: id }, input);
  }
}

async function sceneOf(catalog: CatalogView, id: string): Promise<SceneItem> {
  const scene = await catalog.get('Scene', id);
  if (!scene) throw notFound('scene', ['sceneId']);
  return scene;
}
