import { sessionsOf } from '../../platform/graph/index.js';
import type { Source } from '../../platform/vendor/sources.js';
import type { ShapesparkAdapter } from './adapter.js';
import { ShapesparkApi } from './api.js';
import { shapesparkVendor } from './vendor.js';

/** One request's clients for one source. */
export class ShapesparkSession extends ShapesparkApi {
  constructor(readonly source: Source<ShapesparkAdapter>) {
    super(source.adapter.http.forRequest(), source.adapter.credentials);
  }
}

export const sessions = sessionsOf(shapesparkVendor, (source) => new ShapesparkSession(source));
