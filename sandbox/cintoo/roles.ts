import { z } from 'zod';
import { requireManager, type AccountCall, type Api } from './api.js';
import { timestamp, touch } from './audit.js';
import { CintooError, parse } from './errors.js';
import { byRef } from './ids.js';
import { allPermissions, combinations, type Permission } from './permissions.js';
import type { Role } from './records.js';

function combinationsIn(permissions: Permission[]) {
  return combinations.filter(([, ...parts]) => parts.every((part) => permissions.includes(part)));
}

function isMadeOfCombinations(permissions: Permission[]): boolean {
  const covered: string[] = combinationsIn(permissions).flat();
  return permissions.every((permission) => covered.includes(permission));
}

// The defaults are what makes a PUT erase the fields that it omits.
const roleInput = z.object({
  name: z.string().min(1),
  description: z.string().default(''),
  color: z
    .string()
    .regex(/^#[0-9a-f]{6}$/)
    .default('#000000'),
  permissions: z
    .array(z.enum(allPermissions))
    .min(1)
    .refine(isMadeOfCombinations, 'a permission lacks the one that must go with it'),
});

function showRole(role: Role): object {
  const { id, api1Id, name, description, color, permissions, isBase } = role;
  return {
    id,
    api1Id,
    type: 'role',
    name,
    description,
    color,
    createdBy: isBase ? null : role.createdBy.id,
    createdAt: isBase ? null : timestamp(role.createdAt),
    updatedAt: isBase ? null : timestamp(role.updatedAt),
    permissions,
    legacyPermissions: [...new Set(combinationsIn(permissions).map(([legacy]) => legacy))],
  };
}

function roleToChange(call: AccountCall, action: 'update' | 'delete'): Role {
  requireManager(call, `${action}-role`, 'account:roles:write');
  const role = byRef('role', call.account.roles, call.params.role);
  if (!role.isBase) return role;
  throw new CintooError(400, `cannot-${action}-base-role`, `${role.name} is a base role`);
}

export function addRoles(api: Api): void {
  api.account('GET', '/roles', ({ account }) => account.roles.map(showRole));

  api.account('GET', '/roles/:role', ({ account, params }) =>
    showRole(byRef('role', account.roles, params.role)),
  );

  api.account('POST', '/roles', (call) => {
    requireManager(call, 'create-role', 'account:roles:write');
    const input = parse(roleInput, call.body);
    const role = { ...call.state.newRecord('role', call.user), ...input, isBase: false };
    call.account.roles.push(role);
    call.reply.code(201);
    return showRole(role);
  });

  api.account('PUT', '/roles/:role', (call) => {
    const role = Object.assign(roleToChange(call, 'update'), parse(roleInput, call.body));
    touch(role, call.user);
    return showRole(role);
  });

  api.account('DELETE', '/roles/:role', (call) => {
    const { account } = call;
    const role = roleToChange(call, 'delete');
    if (account.projects.some(({ memberships }) => memberships.some((m) => m.role === role))) {
      throw new CintooError(400, 'role-used', `${role.name} is in use in a project`);
    }
    account.roles = account.roles.filter((other) => other !== role);
  });
}
