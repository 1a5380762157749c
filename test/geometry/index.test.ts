// One test file for several subjects, since each file pays for loading the gateway.
import './conversion/batches.js';
import './conversion/caps.js';
import './conversion/formats.js';
import './conversion/reuse.js';
import './conversion/units.js';
import './conversion/vendor-files.js';
import './making/index.js';
