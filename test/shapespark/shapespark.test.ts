// One gateway and one stand-in serve all of these. Each test works on users of its own.
import './listing.js';
import './users.js';
import './scenes.js';
import './imports.js';
import './extras.js';
import './publishing.js';
