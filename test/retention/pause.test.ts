import { renameSync, rmSync } from 'node:fs';
import { runCommand } from '../support/command.js';
import { describePause } from './pause.js';

describePause(async ({ dataDir }) => {
  const backup = `${dataDir}-backup`;
  const { code } = await runCommand(['backup', backup, '--data', dataDir], { cwd: dataDir });
  expect(code).toBe(0);
  rmSync(dataDir, { recursive: true });
  renameSync(backup, dataDir);
});
