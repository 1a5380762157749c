import { randomBytes } from 'node:crypto';
import { requirePermission, requireManager, enter } from './api.js';
import type { AccountCall, Api, Call, ProjectCall } from './api.js';
import { changeable, timestamp } from './audit.js';
import { listFiles, placementOf, sizeOf } from './files.js';
import { byApi1Id } from './ids.js';
import { isAdministrator } from './permissions.js';
import type { File, Project } from './records.js';

const accountPath = '/api/accounts/:account';
const projectPath = `${accountPath}/projects/:project`;

function inAccount(call: Call): AccountCall {
  const account = byApi1Id('account', call.state.accountsOf(call.user), call.params.account);
  return { ...call, account };
}

function inProject(call: Call): ProjectCall {
  const outer = inAccount(call);
  return enter(outer, byApi1Id('project', outer.account.projects, call.params.project));
}

function reporting(call: Call): AccountCall {
  const scoped = inAccount(call);
  requireManager(scoped, 'view-report', 'account:users:read');
  return scoped;
}

function day(date: Date | undefined): string | null {
  return date?.toISOString().slice(0, 10) ?? null;
}

async function showFile(project: Project, file: File): Promise<object> {
  return {
    id: file.api1Id,
    uuid: file.uuid,
    type: file.format.category,
    projectId: project.api1Id,
    parentId: file.workzone.api1Id,
    parentUuid: file.workzone.uuid,
    name: file.name,
    formatId: String(file.format.id),
    size: await sizeOf(file),
    createdAt: timestamp(file.createdAt),
    createdBy: file.createdBy.api1Id,
    updatedAt: timestamp(file.updatedAt),
    updatedBy: file.updatedBy.api1Id,
    importedAt: timestamp(file.createdAt),
    ...placementOf(file),
  };
}

/**
 * Adds the routes of API 1 whose paths Cintoo documents, and the three that API 2 has nothing for.
 * The others are left out, as their paths would be guesses and API 2 does their work.
 */
export function addApi1(api: Api): void {
  api.route('GET', '/api/isLogged', () => ({ success: true }));

  api.route('GET', '/api/accounts', ({ state, user }) =>
    state.accountsOf(user).map((account) => ({
      id: account.api1Id,
      type: 'account',
      name: account.name,
      createdAt: timestamp(account.createdAt),
      createdBy: account.owner.api1Id,
      ownerId: account.owner.api1Id,
      permissions: {
        owner: account.owner === user,
        admin: isAdministrator(account, user),
        manager: user.accountRoles.includes('projectManager'),
      },
    })),
  );

  api.route('GET', `${projectPath}/files`, (outer) => {
    const call = inProject(outer);
    return Promise.all(listFiles(call).map((file) => showFile(call.project, file)));
  });

  api.route('GET', `${accountPath}/reports/projects-last-accessed-date`, (call) => {
    const { account } = reporting(call);
    const { subscriptionId, projectId } = call.query;
    const plan = subscriptionId && byApi1Id('subscription', account.subscriptions, subscriptionId);
    const { projects } = account;
    return (projectId ? [byApi1Id('project', projects, projectId)] : projects)
      .filter(({ deleted, subscription }) => !deleted && (!plan || subscription === plan))
      .map((project) => ({
        accountId: account.api1Id,
        planId: project.subscription.api1Id,
        projectId: project.api1Id,
        projectName: project.name,
        lastAccessedDate: day(project.lastAccessed),
      }));
  });

  api.route('GET', `${accountPath}/reports/users-last-activity-date`, (call) =>
    reporting(call).account.users.map(({ api1Id, profile, email, lastActivity }) => ({
      userId: api1Id,
      userFirstname: profile?.firstName ?? null,
      userLastname: profile?.lastName ?? null,
      userEmail: email,
      userCompanyName: profile?.company ?? null,
      lastActivityDate: day(lastActivity),
    })),
  );

  api.route('POST', `${projectPath}/workzones/:workzone/import`, (outer) => {
    const call = inProject(outer);
    const { workzones } = changeable('project', call.project);
    const workzone = changeable('workzone', byApi1Id('workzone', workzones, call.params.workzone));
    requirePermission(call, 'create-import', 'workzone:import-jobs-reality-data:write', workzone);
    const slug = randomBytes(12).toString('hex');
    return { url: `${call.origin}/connect/${slug}`, slug };
  });
}
