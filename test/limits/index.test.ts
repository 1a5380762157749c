import './documents.js';
import './variables.js';
import './answers.js';
import './connections.js';
import './turns.js';
