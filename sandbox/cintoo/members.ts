import { z } from 'zod';
import { requirePermission, flag, may, type Api, type ProjectCall } from './api.js';
import { CintooError, invalidInput, parse } from './errors.js';
import { byRef, uuidOf } from './ids.js';
import { isWithin, usersOf } from './permissions.js';
import type { Membership, Project } from './records.js';
import { showUser, userWith } from './users.js';
import { workzoneByRef } from './workzones.js';

const refs = z.array(z.string()).default([]);
const removal = z.strictObject({ users: refs, groups: refs });

const terms = { role: z.string(), expirationDate: z.iso.datetime().nullish() };
const admission = z.strictObject({
  workzones: z.array(z.string()).nullish(),
  members: z.strictObject({
    users: z.array(z.object({ user: z.email(), ...terms })).default([]),
    groups: z.array(z.object({ group: z.string(), ...terms })).default([]),
  }),
});

/** Returns the memberships that a request asks for, or refuses it whole. */
function requestedMemberships(call: ProjectCall): Membership[] {
  const { account, project } = call;
  const { workzones, members } = parse(admission, call.body);
  const zones = workzones?.map((ref) => workzoneByRef(call, ref)) ?? [project.workzones[0]];
  const names = [
    ...members.users.map(({ user }) => user.toLowerCase()),
    ...members.groups.map(({ group }) => uuidOf('group', group)),
  ];
  if (new Set(names).size < names.length) throw invalidInput('A member is given twice');
  const wanted = [
    ...members.users.map((each) => ({ ...each, member: userWith(call, each.user) })),
    ...members.groups.map((each) => ({
      ...each,
      member: byRef('group', account.groups, each.group),
    })),
  ];
  return wanted.flatMap(({ member, role: ref, expirationDate }) => {
    const role = byRef('role', account.roles, ref);
    const expiresAt = expirationDate ? new Date(expirationDate) : undefined;
    if (expiresAt && expiresAt < new Date()) {
      throw new CintooError(400, 'expiration-date-in-past', 'The expiration date has passed');
    }
    if (project.memberships.some((held) => held.member === member && held.role !== role)) {
      throw invalidInput('A member already has another role in the project');
    }
    return zones.map((workzone) => {
      for (const each of role.permissions)
        requirePermission(call, 'add-contributor', each, workzone);
      return { member, workzone, role, expiresAt };
    });
  });
}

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

  api.write('POST', '/members', (call) => {
    requirePermission(call, 'add-contributor', 'workzone:members:write');
    const { account, project } = call;
    for (const membership of requestedMemberships(call)) {
      const { member, workzone, expiresAt } = membership;
      if ('email' in member && !account.users.includes(member)) account.users.push(member);
      revoke(project, (held) => held.member === member && held.workzone === workzone);
      for (const held of project.memberships)
        if (held.member === member) held.expiresAt = expiresAt;
      project.memberships.push(membership);
    }
  });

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
