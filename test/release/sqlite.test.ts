import { restoreFolder } from './data/stored.js';
import { describeUpgrade } from './data/upgrade.js';
import { releases } from './releases.js';

for (const version of releases()) {
  describeUpgrade(version, 'sqlite', async (...args) => {
    restoreFolder(...args);
    return {};
  });
}
