import './conversion/batches.js';
import './conversion/caps.js';
import './conversion/formats.js';
import './conversion/reuse.js';
import './conversion/vendor-files.js';
