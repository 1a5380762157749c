import { z } from 'zod';
import { contentOf } from '../kit/index.js';
import { requirePermission, type Api } from './api.js';
import { invalidInput, parse } from './errors.js';
import { showFile } from './files.js';
import { byRef } from './ids.js';
import { meshFormats, meshOf } from './scan-meshes.js';

const plane = z.array(z.number()).length(4);
const order = z.object({
  scans: z.array(z.uuid()).min(1),
  name: z.string().regex(/^[^<>:;,?"*|\\/]{1,255}$/),
  outputFormat: z.enum(meshFormats),
  resolution: z.number().min(0.02).max(0.2),
  workzoneId: z.uuid(),
  items: z.array(z.object({ cropRegions: z.array(z.array(plane)) })).nullish(),
});

/** Every call makes another file, which is listed at once and has no bytes until its job ends. */
export function addMeshExports(api: Api): void {
  api.write('POST', '/jobs/export-to-mesh', async (call) => {
    const { state, project } = call;
    const { name, outputFormat, ...refs } = parse(order, call.body);
    const workzone = byRef('workzone', project.workzones, refs.workzoneId);
    requirePermission(call, 'export-to-mesh', 'workzone:reality-data:read', workzone);
    requirePermission(call, 'export-to-mesh', 'workzone:export-jobs-reality-data:write', workzone);
    const scans = refs.scans.map((ref) => byRef('file', project.files, ref));
    const other = scans.find(({ format }) => format.category !== 'scan');
    if (other) throw invalidInput(`${other.name} is not a scan`);

    const mesh = meshOf(scans, outputFormat);
    const content = contentOf(`${name}.${outputFormat}`, 'application/octet-stream', mesh);
    const file = state.addExport(project, { name, content, workzone, createdBy: call.user });
    call.reply.code(201);
    return { jobId: state.newIdentity('workflowjob').id, file: await showFile(call, file) };
  });
}
