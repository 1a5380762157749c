import { Ctx, FieldResolver, InputType, Mutation, Resolver, Root } from 'type-graphql';
import type { MeshReport as Report } from '../../../mesh/index.js';
import {
  type Context,
  Input,
  type JobPayload,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import type { JobHandler } from '../../../platform/jobs/handler.js';
import type { JobRecord } from '../../../platform/jobs/job.js';
import { modelFilesOf, type ModelIds } from '../../../platform/mesh-pool/model-input.js';
import { GeometryJobPayload, Job } from '../entities.js';
import { ModelJobInput } from '../model-job-input.js';
import { MeshReport } from './mesh-report.js';

@InputType({ description: 'A model to report on.' })
class InspectMeshInput extends ModelJobInput {}

export const inspectMeshJob: JobHandler<ModelIds> = {
  operation: 'inspectMesh',
  async run(ids, job) {
    const model = await modelFilesOf(job.catalog, ids);
    const { value } = await job.platform.meshPool.run(job, 'inspect', null, [model]);
    for (const { code, message } of value.warnings) job.warn(code, message);
    return { mesh: value.report };
  },
};

@Resolver(() => Job)
export class InspectResolver {
  @Mutation(() => GeometryJobPayload, {
    nullable: true,
    description:
      "Measures a model, lists what it holds and checks it. The report is the job's `mesh`.",
  })
  @Requires('CONVERT')
  async inspectMesh(
    @Input(() => InspectMeshInput) input: InspectMeshInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const { fileId } = input;
    await modelFilesOf(context.catalog, input);
    const ids = { fileId, companionFileIds: input.companionFileIds ?? [] };
    return startJob(context, inspectMeshJob, ids, input, { inputFileId: fileId });
  }

  @FieldResolver(() => MeshReport, {
    nullable: true,
    description: 'The model that the job inspected, or the file that it built or converted to.',
  })
  async mesh(
    @Root() { result }: JobRecord,
    @Ctx() { catalog }: Context,
  ): Promise<MeshReport | null> {
    return result.mesh && (await catalog.sees(result.provenances)) ? (result.mesh as Report) : null;
  }
}
