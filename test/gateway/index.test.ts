// One test file for several subjects, since each file pays for loading the gateway.
import './schema.js';
import './engines.js';
import './access.js';
import './configuration.js';
import './vendor-http.js';
import './vendor-conventions.js';
import './limits.js';
import './tokens.js';
