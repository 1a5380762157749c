import { buffer } from 'node:stream/consumers';
import { UserError } from '../../../platform/errors/errors.js';
import { usableFile } from '../../../platform/files/usable-file.js';
import { withContent } from '../../../platform/files/with-content.js';
import type { JobHandler } from '../../../platform/jobs/handler.js';
import { type ImportTarget, SceneImport } from './scene-import.js';

const ZIP_MAGIC = Buffer.from('PK\x03\x04');

export const importArchiveJob: JobHandler<{ target: ImportTarget; fileId: string }> = {
  operation: 'shapesparkImportScene',
  concurrency: 16,
  run: ({ target, fileId }, job) =>
    SceneImport.of(target, job).run(async (send) => {
      const file = await usableFile(job.catalog, fileId);
      await withContent(job.platform, file, job.signal, async (archive) => {
        const head = { start: 0, end: ZIP_MAGIC.length - 1 };
        const isZip =
          archive.size > head.end && ZIP_MAGIC.equals(await buffer(await archive.open(head)));
        if (!isZip) {
          const message = `"${file.name}" is not a zip. To publish a model, use publishScene.`;
          throw new UserError('NOT_AN_ARCHIVE', message);
        }
        await send(archive);
      });
    }),
};
