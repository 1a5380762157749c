import './folders.js';
import './renames.js';
import './unreadable-records.js';
