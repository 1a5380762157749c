import { describeCintoo } from './suites.js';

describeCintoo();
