// One test file for several subjects, since each file pays for loading the gateway.
import './limits.js';
import './tokens.js';
