import { restoreCluster } from '../release/data/stored.js';
import { describeUpgrade } from '../release/data/upgrade.js';
import { releases } from '../release/releases.js';
import { useServers } from './servers.js';

const servers = useServers();

for (const version of releases()) {
  describeUpgrade(version, 'postgres', async (fixture, _dataDir, webhookUrl) => {
    return (await restoreCluster(fixture, servers, webhookUrl)).config;
  });
}
