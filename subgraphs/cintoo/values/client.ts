import { z } from 'zod';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import { permission } from '../roles/permissions.js';
import { flagOrFalse, optionalText } from '../wire.js';
import type { CintooDetectionClass, CintooKnownSpatialReference } from './types.js';

const detectionClassWire = z.object({ name: z.string(), category: optionalText });

const spatialReferenceWire = z
  .object({
    authName: z.string(),
    code: z.string(),
    name: z.string(),
    type: optionalText,
    deprecated: flagOrFalse,
  })
  .transform(({ type, deprecated, ...rest }) => ({
    id: `${rest.authName}:${rest.code}`,
    ...rest,
    kind: type,
    isDeprecated: deprecated,
  }));

const permissionWire = z.object({ name: permission }).transform(({ name }) => name);

/** Reads the lists of values that other calls take. They are the same for every account. */
export class ValuesClient {
  constructor(private readonly http: VendorHttp) {}

  detectionClasses(): Promise<Records<CintooDetectionClass>> {
    return this.http.get('/api/2/values/ai-detection-classes', recordsOf(detectionClassWire));
  }

  spatialReferences(): Promise<Records<CintooKnownSpatialReference>> {
    return this.http.get('/api/2/values/spatial-references', recordsOf(spatialReferenceWire));
  }

  permissions(): Promise<Records<string>> {
    return this.http.get('/api/2/values/permissions', recordsOf(permissionWire));
  }
}
