import { formatList, isScanFormat } from '../../mesh/files.js';
import { formats } from '../../mesh/formats/table.js';
import { convertTask } from '../../platform/mesh-pool/tasks/convert.js';
import { expectReportOfFiles } from '../mesh/result-report.js';
import { loadSample, samples } from './mesh-samples.js';

const writable = formatList
  .filter(({ format, read, write }) => read && write && !isScanFormat(format))
  .map(({ format }) => format);

describe.each(samples.map((sample) => [sample.file, sample] as const))('%s', (_, sample) => {
  const targets = writable.filter(
    (it) => sample.triangles || formats[it].holds?.includes('points'),
  );

  it.each(targets)('as %s is reported as its files read back', async (format) => {
    const context = { open: () => loadSample(sample), limits: {}, progress() {} };

    await expectReportOfFiles(await convertTask({ format, options: {} }, context));
  });
});
