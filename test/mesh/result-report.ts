import { type MeshReport, reportScene } from '../../mesh/index.js';
import type { ConvertValue } from '../../platform/mesh-pool/tasks/convert.js';
import type { TaskResult } from '../../platform/mesh-pool/tasks/task.js';
import { readBack } from './scene-checker.js';

/** A job stores its report as JSON, which has no negative zero. */
const asStored = (report: MeshReport) => JSON.parse(JSON.stringify(report));

/** Expects every figure in a task's report to equal exactly what reading its files gives. */
export async function expectReportOfFiles({ files, value: { report } }: TaskResult<ConvertValue>) {
  const { scene, format } = await readBack(files!);
  const { missingCompanions, simplification } = report;
  const wanted = await reportScene(scene, format, { missingCompanions });

  expect(asStored(report)).toEqual(asStored({ ...wanted, simplification }));
}
