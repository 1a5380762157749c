import { describeManual } from '../support/manual.js';
import { describeCintoo } from './suites.js';

describeCintoo();
describeManual('docs/vendors/cintoo.md');
