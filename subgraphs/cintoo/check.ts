import type { CheckResult } from '../../platform/vendor/adapter.js';
import { probe } from '../../platform/vendor/probe.js';
import type { Records } from '../../platform/vendor/records.js';
import type { Unbound } from '../../platform/vendor/session.js';
import type { CintooAccount } from './accounts/types.js';
import { inFull } from './annotations/client.js';
import type { CintooApi } from './api.js';
import { checkBlobs } from './files/blob-check.js';
import type { Identified } from './ids.js';
import { checkUsage, checkViewerRecords } from './optional-checks.js';
import { withStats } from './projects/client.js';
import type { ProjectPath } from './routes.js';

type Steps<T = void> = AsyncGenerator<CheckResult, T>;

/** Tries each read route once. It enters one project only, as that counts as activity in it. */
export async function* check(api: CintooApi): Steps {
  // An answer of `false` does not end the check, since the routes below will show what is wrong.
  if ((yield* probe('Sign in', () => api.accounts.isSignedIn())) === undefined) return;
  yield* probe('List file formats', () => api.files.formats());
  yield* probe('List detection classes', () => api.values.detectionClasses());
  yield* probe('List spatial references', () => api.values.spatialReferences());
  yield* probe('List permissions', () => api.values.permissions());
  const accounts = yield* listAndRead(
    'account',
    () => api.accounts.list(),
    (id) => api.accounts.get(id),
  );
  const account = accounts.at(0);
  if (!account) return;
  yield* checkManagement(api, account);

  const path = { accountId: account.id };
  yield* listAndRead(
    'role',
    () => api.roles.list(path),
    (id) => api.roles.get(path, id),
  );
  yield* listAndRead(
    'group',
    () => api.groups.list(path),
    (id) => api.groups.get(path, id),
  );
  const projects = yield* probe('List projects', () => api.projects.list(path, withStats));
  // A project lister also sees projects that it has no permission in, and cannot enter.
  const live = projects?.items.filter(({ isDeleted }) => !isDeleted) ?? [];
  const project = live.find(({ permissions }) => permissions.length > 0) ?? live.at(0);
  if (project) yield* checkProject(api, { ...path, projectId: project.id });
  else yield* probe('Read a project and its contents', 'There is no project to read.');
}

async function* checkManagement(api: CintooApi, account: Unbound<CintooAccount>): Steps {
  const { isOwner, isAdmin, isManager } = account.permissions;
  if (!isOwner && !isAdmin && !isManager) {
    yield* probe('Read users, subscriptions and reports', 'The signed-in user is a plain member.');
    return;
  }
  const path = { accountId: account.id };
  const subscriptions = yield* listAndRead(
    'subscription',
    () => api.accounts.subscriptions(path),
    (id) => api.accounts.subscription(path, id),
  );
  yield* checkUsage(api, path, subscriptions);
  yield* listAndRead(
    'user',
    () => api.users.list(path),
    (id) => api.users.get(path, id),
  );
  yield* probe('Read the report at the inferred "routes.projectActivity"', () =>
    api.reports.projectActivity(account),
  );
  yield* probe('Read the report at the inferred "routes.userActivity"', () =>
    api.reports.userActivity(account),
  );
}

async function* checkProject(api: CintooApi, path: ProjectPath): Steps {
  yield* probe('Read one project', () => api.projects.get(path));
  yield* probe('List members', () => api.members.list(path));
  yield* probe('List work zones', () => api.workzones.list(path));

  const files = yield* probe('List files', () => api.files.list(path));
  yield* checkBlobs(api, path, files?.items ?? []);

  const annotations = yield* probe('List annotations', () => api.annotations.list(path, inFull), {
    ifForbidden: 'The signed-in user may not read annotations, so the project will have no issues.',
  });
  const annotation = annotations?.items.find(({ isDeleted }) => !isDeleted);
  yield* probe(
    'Read one annotation',
    annotation ? () => api.annotations.getWhole(path, annotation.id, inFull) : 'None was listed.',
  );
  yield* listAndRead(
    'tag list',
    () => api.tags.lists(path),
    (tagListId) => api.tags.tags({ ...path, tagListId }),
  );
  yield* checkViewerRecords(api, path);
}

async function* listAndRead<T extends Identified>(
  noun: string,
  list: () => Promise<Records<T>>,
  read: (id: string) => Promise<unknown>,
): Steps<T[]> {
  const items = (yield* probe(`List ${noun}s`, list))?.items ?? [];
  yield* probe(`Read one ${noun}`, items.length > 0 ? () => read(items[0].id) : 'None was listed.');
  return items;
}
