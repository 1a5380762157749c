// No source says what the blob of a scan or of a model holds, so `sitegraph check` looks.
import { detectFormat, formatOfName, formats } from '../../../mesh/files.js';
import type { CheckResult } from '../../../platform/vendor/adapter.js';
import { probe } from '../../../platform/vendor/probe.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import type { CintooApi } from '../api.js';
import { fileNameOf } from '../listings.js';
import type { ProjectPath } from '../routes.js';
import type { CintooFile } from './types.js';

export const SCAN_ADVICE =
  'Have Cintoo make a mesh of the scan with cintooExportMesh, and use that instead.';
const MODEL_ADVICE =
  'Cintoo may keep a model in a form of its own. If so, upload the original and use that instead.';

const HEAD_BYTES = 16_384;

type Verdict = Pick<CheckResult, 'outcome' | 'detail'>;

/** Downloads the first bytes of one scan and one model, and reports their formats. */
export async function* checkBlobs(
  api: CintooApi,
  path: ProjectPath,
  files: Unbound<CintooFile>[],
): AsyncGenerator<CheckResult> {
  // An unfinished export is listed before it has any bytes.
  const stored = files.flatMap(({ blobName, ...file }) =>
    blobName && file.size !== 0 ? { ...file, blobName } : [],
  );
  const anyBlob = stored.at(0)?.blobName;
  const noFile = 'The project has no file.';
  yield* probe('Sign a download', anyBlob ? () => api.files.signBlobs(path, [anyBlob]) : noFile);

  for (const category of ['scan', 'model']) {
    const alike = stored.filter((file) => file.category === category);
    const file = alike.find(claimedLabelOf) ?? alike.at(0);
    let verdict: Verdict | undefined;
    const look =
      file &&
      (async (): Promise<void> => {
        verdict = verdictOn(file, await api.files.head(path, file.blobName, HEAD_BYTES));
      });
    const steps = probe(`Look inside a ${category}`, look ?? `The project has no ${category}.`);
    for await (const result of steps) yield { ...result, ...verdict };
  }
  if (stored.some(({ category }) => category === 'scan' || category === 'model')) return;
  yield* probe('Download from storage', anyBlob ? () => api.files.head(path, anyBlob, 1) : noFile);
}

/** Nothing counts on reading a scan, but conversions and buildings count on reading a model. */
function verdictOn(file: Unbound<CintooFile>, head: Buffer): Verdict {
  const format = detectFormat(head);
  if (format) return { outcome: 'ok', detail: `It is ${formats[format].label}.` };
  const start = head.subarray(0, 8).toString('hex');
  const unknown = `Its first bytes (${start}) show no format that the gateway reads`;
  if (file.category === 'scan') return { outcome: 'ok', detail: `${unknown}. ${SCAN_ADVICE}` };
  const claimed = claimedLabelOf(file);
  return claimed
    ? { outcome: 'failed', detail: `${unknown}, though it is named as ${claimed}. ${MODEL_ADVICE}` }
    : { outcome: 'ok', detail: `${unknown}.` };
}

/** Returns the format that a file's name claims, if its first bytes alone can confirm that. */
function claimedLabelOf(file: Unbound<CintooFile>): string | undefined {
  const format = formatOfName(fileNameOf(file));
  return format && format !== 'STL' && format !== 'THREE_MF' ? formats[format].label : undefined;
}
