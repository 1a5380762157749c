import buildModel from './examples/build-model.graphql';
import liveChanges from './examples/live-changes.graphql';
import search from './examples/search.graphql';
import sites from './examples/sites.graphql';
import storage from './examples/storage.graphql';
import vendorFields from './examples/vendor-fields.graphql';

/** These tabs open on a first visit. Each runs as it stands, with no id to fill in. */
export const examples = [sites, search, storage, vendorFields, buildModel, liveChanges].map(
  (query) => ({ query }),
);
