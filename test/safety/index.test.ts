import './isolation.js';
import './observability.js';
import './secrets.js';
import './rotation.js';
