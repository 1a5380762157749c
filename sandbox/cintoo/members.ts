import { z } from 'zod';
import { requirePermission, flag, may, type Api, type ProjectCall } from './api.js';
import { CintooError, invalidInput, parse } from './errors.js';
import { byRef, uuidOf } from './ids.js';
import { isWithin, usersOf } from './permissions.js';
import type { Membership, Project } from './records.js';
import { showUser } from './users.js';

const refs = z.array(z.string()).default([]);
const removal = z.strictObject({ users: refs, groups: refs });

function revoke(project: Project, isRevoked: (membership: Membership) => boolean): void {
  project.memberships = project.memberships.filter((membership) => !isRevoked(membership));
}

/** The two routes that use this still refuse in the form of API 1. */
function requireUserManagement(call: ProjectCall): void {
  if (may(call, 'workzone:members:write')) return;
  throw new CintooError(403, undefined, 'Removing members needs the manage_user permission');
}

export function addMembers(api: Api): void {
  api.read('GET', '/members', ({ project }) =>
    [...new Set([project.owner, ...project.memberships.flatMap(usersOf)])].map(showUser),
  );

  api.write('POST', '/members/bulk-remove', (call) => {
    requireUserManagement(call);
    const { users, groups } = parse(removal, call.body);
    const uuids = [
      ...users.map((ref) => uuidOf('user', ref)),
      ...groups.map((ref) => uuidOf('group', ref)),
    ];
    revoke(call.project, ({ member }) => uuids.includes(member.uuid));
  });

  api.write('DELETE', '/members/users/:user', (call) => {
    const user = byRef('user', call.account.users, call.params.user);
    if (user !== call.user) requirePermission(call, 'remove-contributor', 'workzone:members:write');
    revoke(call.project, ({ member }) => member === user);
  });

  api.write('DELETE', '/members/groups/:group', (call) => {
    requireUserManagement(call);
    const group = byRef('group', call.account.groups, call.params.group);
    revoke(call.project, ({ member }) => member === group);
  });

  api.write('DELETE', '/workzones/:workzone/members/users/:user', (call) => {
    const { account, project, params } = call;
    const zone = byRef('workzone', project.workzones, params.workzone);
    const user = byRef('user', account.users, params.user);
    const above = project.memberships.filter(
      ({ member, workzone }) => member === user && isWithin(zone.parent, workzone),
    );
    if (user !== call.user) {
      for (const workzone of [zone, ...above.map((held) => held.workzone)]) {
        requirePermission(
          call,
          'remove-contributor-from-work-zone',
          'workzone:members:write',
          workzone,
        );
      }
    }
    if (!flag(call, 'allowRemoveOnParents') && above.length > 0) {
      throw invalidInput('Invalid parameter allowRemoveOnParents: the user is on a parent zone');
    }
    revoke(
      project,
      (held) => above.includes(held) || (held.member === user && isWithin(held.workzone, zone)),
    );
  });
}
