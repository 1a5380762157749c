import { execFileSync } from 'node:child_process';
import { describePause } from '../retention/pause.js';
import { defaultStores } from '../support/stores.js';
import { postgresProgram, useServers } from './servers.js';

const servers = useServers();
defaultStores.create = () => servers.newStores();

describePause(async ({ stores }) => {
  const { database } = stores.config as { database: string };
  const input = execFileSync(postgresProgram('pg_dump'), ['--format=custom', database]);
  execFileSync(postgresProgram('pg_restore'), ['--clean', '--dbname', database], { input });
});
