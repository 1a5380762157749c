import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatOfName, type MeshFormat } from '../../mesh/files.js';
import type { ModelInput } from '../../mesh/index.js';
import { scaleBetween } from '../mesh/printed-part.js';
import { expectNear, type Measures } from '../mesh/scene-checker.js';

export interface Sample {
  file: string;
  companions: string[];
  format: string;
  triangles?: number;
  degenerate?: number;
  points?: number;
  area?: number;
  size?: number[];
}

export const samplesFolder = join(import.meta.dirname, '../../../shared/samples');

const expected = JSON.parse(readFileSync(join(samplesFolder, 'expected.json'), 'utf8'));

export const samples: Sample[] = expected.models;

export function loadSample({ file, companions }: Sample): ModelInput {
  const load = (name: string) => ({ name, bytes: readFileSync(join(samplesFolder, name)) });
  return { ...load(file), companions: companions.map(load) };
}

/** What a sample measures once converted. Between 3MF and a format with no unit, Y and Z swap too. */
export function convertedTo(format: MeshFormat, sample: Sample): Sample {
  const k = scaleBetween(formatOfName(sample.file)!, format);
  if (k === 1) return sample;
  const { area, size } = sample;
  return { ...sample, area: area && area * k * k, size: size && [0, 2, 1].map((i) => size[i] * k) };
}

/** Holds measures to a sample's recorded values, within the recorded tolerances. */
export function expectRecorded(found: Measures, sample: Sample) {
  const { triangles, degenerate = 0, points, area, size, format } = sample;
  const { tolerance } = expected;
  if (triangles !== undefined) {
    expect(found.triangles).toBeLessThanOrEqual(triangles);
    expect(found.triangles).toBeGreaterThanOrEqual(triangles - degenerate);
  }
  if (points !== undefined) expect(found.points).toBe(points);
  if (area !== undefined)
    expectNear(found.area, area, area * tolerance[format === 'ifc' ? 'ifcArea' : 'area']);
  if (size)
    expectNear(
      found.size,
      size,
      Math.max(...size) * tolerance[format === 'ifc' ? 'ifcSize' : 'size'],
    );
}
