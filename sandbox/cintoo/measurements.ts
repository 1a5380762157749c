import { type Api, visibleWith } from './api.js';
import { timestamp } from './audit.js';
import type { Measurement } from './records.js';

function showMeasurement(measurement: Measurement): object {
  const { id, name, points, deleted } = measurement;
  const [start, end] = points;
  const width = Math.hypot(end.x - start.x, end.y - start.y);
  const height = Math.abs(end.z - start.z);
  return {
    id,
    type: 'measurement',
    workzoneId: measurement.workzone.id,
    name,
    startPoint: start,
    endPoint: end,
    length: Math.hypot(width, height),
    height,
    width,
    thumbnailBlobName: null,
    cameraState: null,
    scanId: measurement.scan?.id ?? null,
    createdAt: timestamp(measurement.createdAt),
    createdBy: measurement.createdBy.id,
    isDeleted: Boolean(deleted),
    deletedAt: deleted ? timestamp(deleted.at) : null,
  };
}

export function addMeasurements(api: Api): void {
  api.read('GET', '/measurements', (call) => {
    const all = call.project.measurements;
    const visible = visibleWith(call, 'list-measurements', 'workzone:measurements:read', all);
    return visible.map(showMeasurement);
  });
}
