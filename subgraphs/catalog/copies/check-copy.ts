import { formats } from '../../../mesh/files.js';
import type { Files } from '../../../platform/files/files.js';
import { checkModel } from '../../../platform/mesh-pool/model-checks.js';
import { checkMayWrite } from '../../../platform/vendor/refusals.js';
import type { CopyPlan } from './copy-plan.js';

/** Refuses a copy that is known to fail, before there is a job or a call to a vendor. */
export async function checkCopy(files: Files, plan: CopyPlan): Promise<void> {
  const { source, project, asset, file, name, format } = plan;
  await checkMayWrite(source.adapter, project, asset ? 'keepsVersions' : 'putFile', 'projectId');
  // A conversion gives the copy its name and its bytes, so then only the model can be at fault.
  if (!format) return source.adapter.checkFile?.({ name, size: file.size }, 'fileId');
  const { label, holds } = formats[format];
  await checkModel(files, file, { needsFaces: holds?.includes('points') ? undefined : label });
}
