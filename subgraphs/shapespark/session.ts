import { sessionsOf } from '../../platform/graph/index.js';
import type { Source } from '../../platform/vendor/sources.js';
import type { ShapesparkAdapter } from './adapter.js';
import { ScenesClient } from './scenes/client.js';
import { shapesparkVendor } from './vendor.js';

/** One request's clients for one source. */
export class ShapesparkSession {
  readonly scenes: ScenesClient;

  constructor(readonly source: Source<ShapesparkAdapter>) {
    this.scenes = new ScenesClient(source.adapter.http.forRequest());
  }
}

export const sessions = sessionsOf(shapesparkVendor, (source) => new ShapesparkSession(source));
