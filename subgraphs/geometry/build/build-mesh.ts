import { Ctx, Field, InputType, Mutation, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkDesign, type Design } from '../../../mesh/design.js';
import type { MeshFormat } from '../../../mesh/files.js';
import { checkInput } from '../../../platform/errors/check-input.js';
import {
  checkedOptions,
  type Context,
  Input,
  JobInput,
  type JobPayload,
  MeshFormatEnum,
  MeshOptionsInput,
  Requires,
  startJob,
  TakesBulk,
} from '../../../platform/graph/index.js';
import type { JobHandler } from '../../../platform/jobs/handler.js';
import type { BuildInput } from '../../../platform/mesh-pool/tasks/build.js';
import { displayName } from '../../../platform/values/schemas.js';
import { GeometryJobPayload } from '../entities.js';
import { MaterialInput } from './material-input.js';
import { MeshInput } from './mesh-input.js';
import { AnimationClipInput, SceneNodeInput } from './node-input.js';
import { rejectProblems } from './reject-problems.js';
import { textureFilesOf } from './texture-files.js';

@InputType({
  description:
    'A model to make. Lengths are metres with Y up, unless `options` has `sourceUnit` or `sourceUpAxis`.',
})
class BuildMeshInput extends JobInput implements Design {
  @Field(() => String, { description: "Of the file. The format's extension is added if need be." })
  name!: string;

  @Field(() => MeshFormatEnum, {
    description: 'The format to write. Whatever it cannot hold is a warning on the job.',
  })
  format!: MeshFormat;

  @Field(() => [MeshInput], { description: 'At least one.' })
  meshes!: MeshInput[];

  @Field(() => [SceneNodeInput], {
    nullable: true,
    description: 'The roots of the node tree. Left out, each mesh gets a node of its own.',
  })
  nodes?: SceneNodeInput[];

  @Field(() => [MaterialInput], { nullable: true, description: 'For meshes to name.' })
  materials?: MaterialInput[];

  @Field(() => [AnimationClipInput], { nullable: true, description: 'Clips that move nodes.' })
  animations?: AnimationClipInput[];

  @Field(() => MeshOptionsInput, { nullable: true, description: 'What to change before writing.' })
  options?: MeshOptionsInput | null;
}

const named = z.object({ name: displayName.regex(/^[^/\\]*$/, 'Expected no slashes') });

export const buildMeshJob: JobHandler<Omit<BuildInput, 'fileIds'>> = {
  operation: 'buildMesh',
  async run(input, job) {
    const { files, meshPool } = job.platform;
    const textures = await textureFilesOf(input.design, job.catalog, files);
    const made = await meshPool.run(
      job,
      'build',
      { ...input, fileIds: [...textures.keys()] },
      [...textures.values()].map((file) => ({ file })),
    );
    for (const { code, message } of made.value.warnings) job.warn(code, message);
    const [file, ...companions] = made.files;
    const held = await files.holdResult(job, file, { companions });
    return { fileId: held.id, mesh: made.value.report };
  },
};

@Resolver()
export class BuildResolver {
  @Mutation(() => GeometryJobPayload, {
    nullable: true,
    description:
      "Makes a model from polygons, primitives, materials and nodes. The result is the job's `file`.",
  })
  @Requires('CONVERT')
  @TakesBulk()
  async buildMesh(
    @Input(() => BuildMeshInput) input: BuildMeshInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const { format, meshes, nodes, materials, animations } = input;
    const { name } = checkInput(named, input);
    const options = checkedOptions(input);
    const design = withoutNulls<Design>({ name, meshes, nodes, materials, animations });
    rejectProblems(checkDesign(design));
    await textureFilesOf(design, context.catalog, context.platform.files);
    // The job itself reads only the materials, for their textures.
    const outline = { name, materials: design.materials, meshes: [] };
    const bulk = JSON.stringify({ ...design, materials: undefined });
    return startJob(context, buildMeshJob, { design: outline, bulk, format, options }, input);
  }
}

/** Clients send null for what they leave out. Lists of numbers, the bulk of an input, are not copied. */
function withoutNulls<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) {
    const holdsObjects = typeof value[0] === 'object' && !Array.isArray(value[0]);
    return holdsObjects ? (value.map(withoutNulls) as T) : value;
  }
  const given = Object.entries<unknown>(value as Record<string, unknown>).filter(
    ([, it]) => it != null,
  );
  return Object.fromEntries(given.map(([key, it]) => [key, withoutNulls(it)])) as T;
}
