// One test file for several subjects, since each file pays for loading the gateway.
import './lists.js';
import './sync.js';
import './changes.js';
import './sites.js';
import './files.js';
import './jobs.js';
import './copies.js';
import './companions.js';
import './lineage.js';
import './transfers.js';
import './webhooks.js';
