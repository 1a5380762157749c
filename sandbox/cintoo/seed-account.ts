import { allPermissions, type Permission } from './permissions.js';
import type { Account, User } from './records.js';
import type { CintooState } from './state.js';

/**
 * The users are, in order: the owner, a project manager, two plain members and an open invitation.
 * The second subscription is a small trial, and the third has ended.
 */
export function seedAccount(
  state: CintooState,
  name: string,
  createdAt: Date,
  knownOwner?: User,
): Account {
  const user = (title: string, accountRoles: User['accountRoles'] = []): User => ({
    ...state.newIdentity('user'),
    email: `${title.toLowerCase().replaceAll(' ', '.')}@example.com`,
    profile: { firstName: 'Demo', lastName: title, company: name, title },
    accountRoles,
    lastActivity: createdAt,
  });
  const owner = knownOwner ?? user('Owner', ['administrator', 'projectManager']);
  const [surveyor, architect] = [user('Surveyor'), user('Architect')];
  const invited = { ...user('Contractor'), profile: undefined, lastActivity: undefined };

  const subscription = (title: string, scanCapacity: number) => ({
    ...state.newIdentity('subscription'),
    name: title,
    isActive: true,
    isTrial: false,
    start: createdAt,
    scanCapacity,
    tagCapacity: scanCapacity * 100,
    geoImageCapacity: scanCapacity,
  });
  const labelled = (type: string, title: string, description: string, color: string) => ({
    ...state.newRecord(type, owner, createdAt),
    name: title,
    description,
    color,
  });
  const viewing: Permission[] = [
    'workzone:reality-data:read',
    'workzone:cad-model:read',
    'workzone:annotations:read',
    'workzone:tags:read',
  ];

  return {
    ...state.newIdentity('account'),
    name,
    owner,
    createdAt,
    users: [owner, user('Project Manager', ['projectManager']), surveyor, architect, invited],
    subscriptions: [
      subscription('Enterprise', 5000),
      { ...subscription('Trial', 0), isTrial: true },
      { ...subscription('Pilot', 100), isActive: false },
    ],
    roles: [
      {
        ...labelled('role', 'BIM manager', 'Does everything within a project', '#1c6dd0'),
        permissions: allPermissions,
        isBase: true,
      },
      {
        ...labelled('role', 'Viewer', 'Looks at scans, models and notes', '#7a869a'),
        permissions: viewing,
        isBase: true,
      },
      {
        ...labelled('role', 'Site inspector', 'Raises and answers issues', '#e8871e'),
        permissions: [...viewing, 'workzone:annotations:write'],
        isBase: false,
      },
    ],
    groups: [
      { ...labelled('group', 'Survey crew', 'Captures the scans', '#2a9d8f'), users: [surveyor] },
      {
        ...labelled('group', 'Design team', 'Keeps the models', '#9b5de5'),
        users: [architect, invited],
      },
    ],
    projects: [],
  };
}
