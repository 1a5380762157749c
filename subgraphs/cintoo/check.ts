import type { CheckResult } from '../../platform/vendor/adapter.js';
import { probe } from '../../platform/vendor/probe.js';
import type { CintooApi } from './api.js';

export async function* check(api: CintooApi): AsyncGenerator<CheckResult> {
  if (!(yield* probe('Sign in', () => api.accounts.isSignedIn()))) return;
  yield* probe('List accounts', () => api.accounts.list());
}
