import { sessionsOf } from '../../platform/graph/index.js';
import type { Source } from '../../platform/vendor/sources.js';
import type { RexAdapter } from './adapter.js';
import { RexApi } from './api.js';
import { rexVendor } from './vendor.js';

/** One request's way to one source. Equal reads are made once; writes go through `adapter`. */
export class RexSession extends RexApi {
  readonly adapter: RexAdapter;

  constructor(readonly source: Source<RexAdapter>) {
    super(source.adapter.api.http.forRequest());
    this.adapter = source.adapter;
  }
}

export const sessions = sessionsOf(rexVendor, (source) => new RexSession(source));
