import { randomBytes } from 'node:crypto';
import { Ctx, Mutation, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound, UserError } from '../../../platform/errors/errors.js';
import {
  type Context,
  Input,
  type JobPayload,
  rejoinJob,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import { unique } from '../../../platform/values/collections.js';
import type { ProjectSession } from '../projects/session.js';
import { sessions } from '../session.js';
import { CintooExportMeshInput, meshExport } from './export-inputs.js';
import { exportJob } from './export-job.js';
import { CintooJobPayload } from './mutations.js';
import type { CintooFile } from './types.js';

@Resolver()
export class ExportMutations {
  @Mutation(() => CintooJobPayload, {
    nullable: true,
    description:
      "Has Cintoo make one mesh of some scans. The job's `file` is that mesh as a GLB, in metres with Y up, and its `inputFile` is the file that Cintoo keeps.",
  })
  @Requires('VENDOR_WRITE')
  async cintooExportMesh(
    @Input(() => CintooExportMeshInput) input: CintooExportMeshInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const earlier = await rejoinJob(context, exportJob.operation, input);
    if (earlier) return earlier;

    const asked = checkInput(meshExport, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const scans = await Promise.all(asked.scanIds.map((id, index) => scanOf(session, id, index)));
    const order = {
      ...asked,
      scanIds: unique(scans.map(({ id }) => id)),
      workzoneId: asked.workzoneId ?? (await zoneAround(session, scans)),
    };
    const target = { source: session.source.name, project: session.path };
    const mark = randomBytes(4).toString('hex');
    return startJob(context, exportJob, { ...target, order, mark }, input);
  }
}

async function scanOf(session: ProjectSession, id: string, index: number): Promise<CintooFile> {
  const file = await session.files.find(id);
  if (!file) throw notFound('Cintoo scan', ['scanIds', index]);
  if (file.category === 'scan') return file;
  const message = `"${file.name}" is not a scan: Cintoo files it under "${file.category}".`;
  throw new UserError('INVALID_INPUT', message, ['scanIds', index]);
}

/** Returns the innermost work zone that holds all the scans. */
async function zoneAround(session: ProjectSession, scans: CintooFile[]): Promise<string> {
  const tree = await session.tree();
  const zone = tree
    .ancestryOf(scans[0].workzoneId)
    .find(({ id }) => scans.every(({ workzoneId }) => tree.isWithin(workzoneId, id)));
  return (zone ?? tree.requireRoot()).id;
}
