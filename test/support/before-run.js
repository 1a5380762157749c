import { rmSync } from 'node:fs';

/** Jest calls this once, before it starts any test file. */
export default async function beforeRun() {
  rmSync(new URL('../../.cache/test-buildings', import.meta.url), { recursive: true, force: true });
  // Child processes and worker threads run built JavaScript.
  await import('../../scripts/compile.js');
}
