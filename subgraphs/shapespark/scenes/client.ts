import { z } from 'zod';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { ShapesparkScene } from './types.js';

const sceneWire = z.object({
  name: z.string(),
  sceneUrl: z.string().optional(),
  assetsUrl: z.string().optional(),
  watchUrl: z.string().optional(),
});

export class ScenesClient {
  constructor(private readonly http: VendorHttp) {}

  list(): Promise<Records<ShapesparkScene>> {
    return this.http.get('/scenes/', recordsOf(sceneWire));
  }
}
