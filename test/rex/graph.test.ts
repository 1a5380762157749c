// One file, so that the gateway is loaded once.
import './reads.js';
import './sync.js';
import './mutations.js';
import './delivery.js';
