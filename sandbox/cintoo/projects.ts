import { z } from 'zod';
import { regions } from './accounts.js';
import { requirePermission, requireManager, enter, flag } from './api.js';
import type { AccountCall, Api, ProjectCall } from './api.js';
import { markDeleted, modificationInfo, touch } from './audit.js';
import { blobLink } from './blobs.js';
import { CintooError, parse } from './errors.js';
import { byRef } from './ids.js';
import { isManager, maySee, permissionsOn } from './permissions.js';
import type { Project, Subscription } from './records.js';
import { statsOf } from './stats.js';

const details = z.object({
  name: z.string().min(1).max(255),
  description: z.string().max(1000).nullable(),
  subscriptionId: z.string(),
  location: z
    .object({ lat: z.number().min(-90).max(90), lng: z.number().min(-180).max(180) })
    .nullable(),
  spatialReference: z.object({ authName: z.string().min(1), code: z.string().min(1) }).nullable(),
  coordinatesTransformation: z.looseObject({ type: z.enum(['affine', 'similarity']) }).nullable(),
});
const creation = details
  .extend({ region: z.string().nullable(), cover: z.string().min(1).max(255).nullable() })
  .partial()
  .required({ name: true, subscriptionId: true });
const editable = details.extend({ ownerId: z.string(), coverBlobName: z.string().nullable() });
const patch = editable.partial();
const replacement = editable.extend({
  coordinatesTransformation: details.shape.coordinatesTransformation.default(null),
});

function showProject(call: AccountCall, project: Project): object {
  const { id, api1Id, region, name, description, location, coverBlobName, workzones } = project;
  return {
    id,
    api1Id,
    type: 'project',
    accountId: project.account.id,
    subscriptionId: project.subscription.id,
    isdemo: false,
    region,
    name,
    description,
    ownerId: project.owner.id,
    location,
    modificationInfo: modificationInfo(project),
    statsInfo: statsInfo(call, project),
    coverBlobName,
    coverUrl: coverBlobName && blobLink(call.origin, project, coverBlobName),
    rootWorkzoneId: workzones[0].id,
    spatialReference: project.spatialReference,
    coordinatesTransformation: project.coordinatesTransformation,
    permissions: ['project:project:read', ...permissionsOn(project, call.user, workzones[0])],
    bimOnRootWz: true,
  };
}

/** Returns only the numbers asked for, which is the default that Cintoo has announced. */
function statsInfo(call: AccountCall, project: Project): object | undefined {
  const [scans, tags, workzones] = ['countScans', 'countTags', 'countWorkzones'].map((name) =>
    flag(call, name),
  );
  if (!scans && !tags && !workzones) return undefined;
  const { scanCount, scanSize, tagCount } = statsOf(project);
  return {
    ...(scans && { scanCount, scanSize }),
    ...(tags && { tagCount }),
    ...(workzones && { workzoneCount: project.workzones.filter((zone) => !zone.deleted).length }),
  };
}

export function requireActive(subscription: Subscription): void {
  if (subscription.isActive) return;
  throw new CintooError(400, 'subscription-not-active', `${subscription.name} is not active`);
}

function requireCapacity(subscription: Subscription, project: Project): void {
  requireActive(subscription);
  const held = project.account.projects
    .filter((each) => each === project || (each.subscription === subscription && !each.deleted))
    .map((each) => statsOf(each));
  for (const kind of ['scan', 'geoImage', 'tag'] as const) {
    const total = held.reduce((sum, stats) => sum + stats[`${kind}Count`], 0);
    if (total <= subscription[`${kind}Capacity`]) continue;
    const detail = `${subscription.name} has too little ${kind} capacity`;
    throw new CintooError(400, `capacity-exceeded-${kind.toLowerCase()}`, detail);
  }
}

function applyDetails(project: Project, input: z.infer<typeof patch>): void {
  const { subscriptionId, ownerId, ...given } = input;
  const cleared: Record<string, unknown> = { description: '', location: { lat: 0, lng: 0 } };
  for (const [name, value] of Object.entries(given)) {
    Object.assign(project, { [name]: value ?? cleared[name] });
  }
}

function update(call: ProjectCall, schema: z.ZodType<z.infer<typeof patch>>): object {
  const { account, project } = call;
  requirePermission(call, 'update-project', 'project:project:update-details');
  const input = parse(schema, call.body);
  const { ownerId = project.owner.id, subscriptionId = project.subscription.id } = input;
  const owner = byRef('user', account.users, ownerId);
  if (owner !== project.owner && !isManager(account, owner)) {
    throw new CintooError(400, 'new-project-owner-not-manager', 'The owner must be a manager');
  }
  const subscription = byRef('subscription', account.subscriptions, subscriptionId);
  if (subscription !== project.subscription) requireCapacity(subscription, project);
  applyDetails(Object.assign(project, { owner, subscription }), input);
  touch(project, call.user);
  return showProject(call, project);
}

export function addProjects(api: Api): void {
  api.account('GET', '/projects', (call) =>
    call.account.projects
      .filter((project) => maySee(project, call.user))
      .map((project) => showProject(call, project)),
  );

  api.account('GET', '/projects/:project', (call) => {
    const project = byRef('project', call.account.projects, call.params.project);
    return showProject(enter(call, project, maySee), project);
  });

  api.account('POST', '/projects', (call) => {
    requireManager(call, 'create-project', 'account:projects:create');
    const { account, user: owner } = call;
    const { region: regionId, cover, ...input } = parse(creation, call.body);
    const subscription = byRef('subscription', account.subscriptions, input.subscriptionId);
    requireActive(subscription);
    const region = regionId ?? 'default';
    if (!regions.some(({ id }) => id === region)) {
      throw new CintooError(400, 'region-not-found', `No region ${region} exists`);
    }
    const project = call.state.addProject({
      name: input.name,
      account,
      owner,
      subscription,
      region,
    });
    applyDetails(project, { ...input, coverBlobName: cover });
    call.reply.code(201);
    return showProject(call, project);
  });

  api.write('PATCH', '', (call) => update(call, patch));

  api.write('PUT', '', (call) => update(call, replacement));

  // These two routes must reach a deleted project, which `write` would refuse.
  api.read('DELETE', '', (call) => {
    requirePermission(call, 'delete-project', 'project:project:delete');
    const { project } = call;
    if (flag(call, 'permanent')) {
      if (project.deleted) return call.state.removeProject(project.id, { permanent: true });
      throw new CintooError(400, 'project-not-deleted', 'The project must be deleted first');
    }
    if (project.deleted) throw new CintooError(400, 'project-deleted', 'The project is deleted');
    markDeleted(project, call.user);
  });

  api.read('PUT', '/restore', (call) => {
    requirePermission(call, 'restore-project', 'project:project:delete');
    const { project } = call;
    if (!project.deleted) throw new CintooError(400, 'project-active', 'The project is active');
    requireCapacity(project.subscription, project);
    project.deleted = undefined;
    touch(project, call.user);
    return showProject(call, project);
  });
}
