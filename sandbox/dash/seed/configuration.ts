import { seededDate, seededUuid } from '../../kit/index.js';
import type { Field, Integration, User } from '../account/records.js';
import type { Candidate, Preset, Step } from '../account/transformations.js';

export function standardFields(): Field[] {
  const field = (name: string, editControl: string, rest: Partial<Field> = {}): Field => ({
    id: seededUuid('dash', 'field', name),
    name,
    dataType: 'STRING',
    multiValue: false,
    hasFixedOptions: false,
    hierarchical: false,
    editControl,
    indestructible: false,
    recommended: false,
    defaultSortField: null,
    browsable: false,
    ...rest,
  });
  const picked = { hasFixedOptions: true, browsable: true, defaultSortField: 'POSITION' };
  const tree = { ...picked, multiValue: true, hierarchical: true };
  return [
    field('Folders', 'FOLDER_PICKER', { ...tree, indestructible: true, recommended: true }),
    field('Title', 'SINGLE_LINE_TEXT', { recommended: true }),
    field('Description', 'TEXT_AREA'),
    field('Tags', 'TAGS', { multiValue: true }),
    field('Usage rights', 'DROPDOWN', picked),
    field('Location', 'TREE_PICKER', tree),
    field('Date created', 'DATE_PICKER', { dataType: 'DATE' }),
  ];
}

/** Returns an admin first, then one member for each group. */
export function standardUsers(): User[] {
  const user = (id: string, name: string, mailbox: string): User => ({
    id,
    name,
    email: `${mailbox}@example.com`,
    isAdmin: mailbox === 'admin',
    groupIds: [],
    lastLogin: seededDate(200).getTime(),
  });
  return [
    user('google-oauth2|104200000000000000001', 'Studio Admin', 'admin'),
    user('auth0|67a0c0de0000000000000002', 'Site Photographer', 'photographer'),
    user('auth0|67a0c0de0000000000000003', 'Marketing Desk', 'marketing'),
    user('auth0|67a0c0de0000000000000004', 'Client Contact', 'client'),
  ];
}

export function standardPresets(): Preset[] {
  const forImages = (isTransparent: boolean, step: Step): Candidate => ({
    criteria: [
      { type: 'MATCHES_MEDIA_TYPES', mediaTypes: [{ type: 'image', subType: '*' }] },
      { type: 'IS_TRANSPARENT', isTransparent },
    ],
    transformation: [
      step,
      { type: 'CONVERT', mediaType: { type: 'image', subType: isTransparent ? 'png' : 'jpeg' } },
    ],
  });
  const preset = (name: string, step: Step): Preset => ({
    id: seededUuid('dash', 'preset', name),
    name,
    candidates: [forImages(true, step), forImages(false, step)],
  });
  return [
    preset('Small', { type: 'RESIZE', width: 240, height: 240 }),
    preset('Large', { type: 'RESIZE', width: 1600, height: 1600 }),
    preset('Square crop', { type: 'CROP', x: 0, y: 0, width: 160, height: 160 }),
  ];
}

export function standardIntegration(): Integration {
  return {
    clientId: 'sandbox-dash-client',
    clientSecret: 'sandbox-dash-secret',
    allowedWebOriginUrls: [],
    allowedCallbackUrls: ['http://localhost:4000/callback', 'http://127.0.0.1:4010/callback'],
    allowedLogoutUrls: [],
  };
}
