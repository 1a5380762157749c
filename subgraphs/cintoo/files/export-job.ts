import { notFound } from '../../../platform/errors/errors.js';
import { usableFile } from '../../../platform/files/usable-file.js';
import type { JobHandler } from '../../../platform/jobs/handler.js';
import type { ProjectPath } from '../routes.js';
import { cintooVendor } from '../vendor.js';
import { CintooMeshFormat, type MeshOrder } from './export-inputs.js';
import { MeshExport } from './mesh-export.js';

interface Export {
  source: string;
  project: ProjectPath;
  order: MeshOrder;
  /** This random text goes into the name of Cintoo's file, and tells it from any other. */
  mark: string;
}

/** OBJ and STL declare no unit or up axis, so they are taken to have those of the project. */
const PROJECT_FRAME = { sourceUnit: 'METER', sourceUpAxis: 'Z' } as const;

export const exportJob: JobHandler<Export> = {
  operation: 'cintooExportMesh',
  // It spends most of its time waiting for Cintoo.
  concurrency: 16,
  concurrencyPerCaller: 4,

  async run({ source: sourceName, project, order, mark }, job) {
    const { sources, conversions, files } = job.platform;
    const source = sources.at(cintooVendor).find((each) => each.name === sourceName);
    if (!source) throw notFound('Cintoo source', ['source']);

    job.progress(null);
    const api = source.adapter.until(job.signal);
    const listings = await new MeshExport(api, project, order, mark, job).result();
    await source.index.put(...listings);
    const file = await usableFile(job.catalog, source.index.idOf('File', listings[0].key));
    job.report({ inputFileId: file.id });
    if (order.format === CintooMeshFormat.USD) return { fileId: file.id };

    const options = order.format === CintooMeshFormat.FBX ? {} : PROJECT_FRAME;
    const name = `${order.name}.glb`;
    const made = await conversions.convert(job, { file, format: 'GLB', options, name });
    const held = await files.holdResult(job, made.file, { origin: file });
    return { fileId: held.id, mesh: made.report };
  },
};
