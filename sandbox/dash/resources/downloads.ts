import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import { z } from 'zod';
import { contentOf, type Content } from '../../kit/index.js';
import { batchOf, runBatch } from '../account/jobs.js';
import {
  determineSteps,
  presetOf,
  transform,
  transformationDescription,
} from '../account/transformations.js';
import type { Api } from '../api.js';
import { read } from '../errors.js';
import type { DashState } from '../state.js';
import { envelope } from '../wire.js';
import { fileOf } from './assets.js';

export const fileItem = z.object({
  batchItemId: z.string(),
  assetId: z.string(),
  assetFileId: z.string().nullish(),
});
const downloadRequest = z.object({
  items: batchOf(fileItem),
  transformationDescription,
  zip: z.boolean(),
});

export function downloadRoutes(api: Api, state: DashState): void {
  api.user('POST', '/asset-download-batch-jobs', ({ caller, body }) => {
    const { items, transformationDescription: described, zip } = read(downloadRequest, body);
    const preset = presetOf(state, described);
    const { user } = caller;
    const outputs: Content[] = [];

    async function download({ assetId, assetFileId }: z.infer<typeof fileItem>) {
      const file = fileOf(caller.asset(assetId, 'DOWNLOAD_ASSET'), assetFileId);
      const steps = determineSteps(state, described, assetId, file);
      const output = await transform(file, steps);
      outputs.push(output);
      state.assets.edit(assetId).downloadCount++;
      state.downloadEvents.push({
        id: state.newId(),
        assetId,
        assetFileId: file.id,
        dateTime: Date.now(),
        downloadType: described.type,
        downloadDescription: preset?.name ?? (steps.length > 0 ? 'Custom' : 'Original'),
        downloadPresetId: preset?.id ?? null,
        userData: user
          ? { type: 'ACCOUNT_USER', userId: user.id, userEmail: user.email }
          : { type: 'PORTAL_USER' },
      });
      return envelope({ url: state.media.download(output) });
    }

    return state.jobs.start('assetDownload', caller.id, items.length, async () => {
      const batch = await runBatch(items, download);
      return zip ? { ...batch, zipUrl: state.media.download(await zipOf(outputs)) } : batch;
    });
  });

  api.user('GET', '/asset-download-batch-jobs/:id', ({ caller, id }) =>
    state.jobs.poll('assetDownload', id, caller.id),
  );
}

async function zipOf(files: Content[]): Promise<Content> {
  const archive = new ZipFile();
  const taken = new Set<string>();
  for (const file of files) {
    const plain = file.name.replace(/[\\/:]/g, '_');
    let name = plain;
    for (let copy = 2; taken.has(name); copy++) name = plain.replace(/(\.[^.]*)?$/, ` (${copy})$1`);
    taken.add(name);
    archive.addBuffer(await file.bytes(), name);
  }
  archive.end();
  return contentOf('assets.zip', 'application/zip', await buffer(archive.outputStream));
}
