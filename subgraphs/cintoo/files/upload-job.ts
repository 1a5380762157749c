import { notFound } from '../../../platform/errors/errors.js';
import { withContent } from '../../../platform/files/with-content.js';
import type { JobHandler } from '../../../platform/jobs/handler.js';
import type { ProjectPath } from '../routes.js';
import { cintooVendor } from '../vendor.js';
import { FileDelivery } from './delivery.js';

interface Upload {
  source: string;
  project: ProjectPath;
  workzoneId: string;
  fileId: string;
  name: string;
}

export const uploadJob: JobHandler<Upload> = {
  operation: 'cintooUploadFile',

  async run({ source: sourceName, project, workzoneId, fileId, name }, job) {
    const { platform, signal } = job;
    const source = platform.sources.at(cintooVendor).find((each) => each.name === sourceName);
    if (!source) throw notFound('Cintoo source', ['source']);
    const file = await job.catalog.get('File', fileId);
    if (!file) throw notFound('file', ['fileId']);
    job.dependOn(fileId);

    const api = source.adapter.until(signal);
    const listings = await withContent(platform, file, signal, (content) =>
      new FileDelivery(api, project, { name, content }, job).into(workzoneId),
    );
    await source.index.put(...listings);
    return { fileId: source.index.idOf('File', listings[0].key) };
  },
};
