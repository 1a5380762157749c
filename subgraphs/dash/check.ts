import type { CheckResult } from '../../platform/vendor/adapter.js';
import { probe } from '../../platform/vendor/probe.js';
import { DashSession } from './session.js';

export async function* checkRoutes({ users, fields }: DashSession): AsyncGenerator<CheckResult> {
  yield* probe('GET /current-user', () => users.current());
  yield* probe('GET /fields', () => fields.list());
  yield* probe('GET /folder-settings', () => fields.folderFieldId());
}
