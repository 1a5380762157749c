import type { Account, Membership, Project, User, Workzone } from './records.js';

/** Lists the combinations in which a role may hold permissions, each after its name in API 1. */
export const combinations = [
  ['create_project', 'project:project:update-details', 'project:project:delete'],
  ['workzone', 'workzone:workzones:read', 'workzone:workzones:write'],
  ['view3d', 'workzone:reality-data:read'],
  ['view3d', 'workzone:cad-model:read'],
  ['upload', 'workzone:reality-data:write', 'workzone:import-jobs-reality-data:write'],
  ['upload', 'workzone:reality-data:transform'],
  ['upload', 'workzone:cad-model:transform'],
  ['download', 'workzone:export-jobs-reality-data:read'],
  ['download', 'workzone:export-jobs-reality-data:write'],
  ['view_annotation', 'workzone:annotations:read'],
  ['annotate', 'workzone:annotations:read', 'workzone:annotations:write'],
  ['measure', 'workzone:measurements:read', 'workzone:measurements:write'],
  ['share', 'workzone:own-share-links:read', 'workzone:own-share-links:write'],
  ['share', 'workzone:share-links:read', 'workzone:share-links:write'],
  ['upload_doc', 'workzone:documents:read', 'workzone:documents:write'],
  ['view_asset', 'workzone:tags:read'],
  ['create_asset', 'workzone:tags:write'],
  ['view_savedview', 'workzone:savedviews:read'],
  ['manage_savedview', 'workzone:savedviews:read', 'workzone:savedviews:write'],
  ['manage_users', 'workzone:members:write'],
  ['manage_cipm', 'workzone:model-reports:read', 'workzone:model-reports:write'],
  [
    'manage_cipm',
    'workzone:progress-monitoring-jobs:read',
    'workzone:progress-monitoring-jobs:write',
  ],
  [
    'manage_cipm',
    'workzone:own-progress-monitoring-jobs:read',
    'workzone:own-progress-monitoring-jobs:write',
  ],
] as const;

/** Cintoo's routes name these, but nothing says that a role can hold them. */
const ownersOnly = [
  'workzone:crops:read',
  'workzone:crops:write',
  'workzone:cad-model:write',
] as const;

export type Permission =
  | Extract<(typeof combinations)[number][number], `${string}:${string}`>
  | (typeof ownersOnly)[number];

export const allPermissions: Permission[] = [
  ...new Set(combinations.flatMap(([, ...permissions]) => permissions)),
];

export function isAdministrator(account: Account, user: User): boolean {
  return account.owner === user || user.accountRoles.includes('administrator');
}

/** Tells whether the user is an owner, an administrator or a project manager. */
export function isManager(account: Account, user: User): boolean {
  return isAdministrator(account, user) || user.accountRoles.includes('projectManager');
}

export function isWithin(workzone: Workzone | undefined, outer: Workzone): boolean {
  return workzone !== undefined && (workzone === outer || isWithin(workzone.parent, outer));
}

export function usersOf({ member }: Membership): User[] {
  return 'users' in member ? member.users : [member];
}

function runs(project: Project, user: User): boolean {
  return project.owner === user || isManager(project.account, user);
}

export function isMember(project: Project, user: User): boolean {
  return runs(project, user) || project.memberships.some((held) => usersOf(held).includes(user));
}

export function maySee(project: Project, user: User): boolean {
  return user.accountRoles.includes('projectLister') || isMember(project, user);
}

export function permissionsOn(project: Project, user: User, workzone: Workzone): Permission[] {
  if (runs(project, user)) return [...allPermissions, ...ownersOnly];
  const granted = project.memberships
    .filter((held) => usersOf(held).includes(user) && isWithin(workzone, held.workzone))
    .flatMap(({ role }): Permission[] => ['workzone:workzones:read', ...role.permissions]);
  return [...new Set(granted)];
}
