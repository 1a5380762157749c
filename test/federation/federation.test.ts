import { describeAlone } from './alone.js';
import { useCast } from './cast.js';
import { describeExtra } from './extra.js';
import { describeRemote } from './remote.js';
import { describeStockGateway } from './stock-gateway.js';

useCast();
describeAlone();
describeStockGateway();
describeRemote();
describeExtra();
