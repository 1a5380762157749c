import { surveyBuilding } from '../../../mesh/index.js';
import { type BuildingSummary, encodeBuilding, summaryOf } from '../../buildings/rows.js';
import type { Task } from './task.js';

export interface SurveyValue {
  summary: BuildingSummary;
  /** The task's one file holds batches of rows, one after another, with these numbers of bytes. */
  batchLengths: number[];
}

export const surveyTask: Task<null, SurveyValue> = async (_input, { open, progress }) => {
  const building = await surveyBuilding(open(0), { onProgress: progress });
  const [summary, batches] = [summaryOf(building), encodeBuilding(building)];
  return {
    value: { summary, batchLengths: batches.map(({ length }) => length) },
    files: [{ name: 'rows', bytes: Buffer.concat(batches) }],
  };
};
