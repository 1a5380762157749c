import { sessionsOf } from '../../platform/graph/index.js';
import { cintooVendor } from './vendor.js';

export const sessions = sessionsOf(cintooVendor, ({ adapter }) => adapter.forRequest());
