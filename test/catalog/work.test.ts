// One test file for several subjects, since each file pays for loading the gateway.
import './files.js';
import './jobs.js';
import './copies.js';
import './webhooks.js';
