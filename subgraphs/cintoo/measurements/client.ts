import { z } from 'zod';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { filterRecords, type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { PROJECT, type ProjectPath } from '../routes.js';
import { auditFields, flagOrFalse, optionalText, point } from '../wire.js';
import type { CintooMeasurement } from './types.js';

const measurementWire = z.object({
  ...auditFields,
  id: z.string(),
  name: z.string(),
  workzoneId: optionalText,
  startPoint: point.nullish(),
  endPoint: point.nullish(),
  length: z.number().nullish(),
  height: z.number().nullish(),
  width: z.number().nullish(),
  cameraState: optionalText,
  scanId: optionalText,
  thumbnailBlobName: optionalText,
  isDeleted: flagOrFalse,
});

export class MeasurementsClient {
  constructor(private readonly http: VendorHttp) {}

  /** Deleted measurements are left out. */
  async list(params: ProjectPath): Promise<Records<Unbound<CintooMeasurement>>> {
    return filterRecords(
      await this.http.get(`${PROJECT}/measurements`, recordsOf(measurementWire), { params }),
      ({ isDeleted }) => !isDeleted,
      (record) => record.at('isDeleted') !== true,
    );
  }
}
