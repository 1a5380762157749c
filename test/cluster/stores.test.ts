import { defaultStores } from '../support/stores.js';
import { describeParity } from './parity.js';
import { useServers } from './servers.js';
import { describeTransfers } from './transfers.js';

const servers = useServers();
const oneMachine = defaultStores.create;
defaultStores.create = () => servers.newStores();

// The catalog's own tests, as they are, with each gateway on PostgreSQL, Redis and S3.
await import('../catalog/index.test.js');
await import('../limits/turns.js');

describeParity(oneMachine);
describeTransfers(servers);
