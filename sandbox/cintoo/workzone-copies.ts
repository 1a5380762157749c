import { z } from 'zod';
import { type Api, enter, type ProjectCall, requireManager, requirePermission } from './api.js';
import { changeable } from './audit.js';
import { invalidInput, parse } from './errors.js';
import { byRef } from './ids.js';
import type { Permission } from './permissions.js';
import { requireActive } from './projects.js';
import type { Project, Workzone } from './records.js';
import type { CintooState } from './state.js';
import { workzoneByRef } from './workzones.js';

const request = z.object({
  destinationName: z.string().min(1).max(255),
  destinationProject: z.string().nullish(),
  destinationWorkzone: z.string().nullish(),
  destinationSubscription: z.string().nullish(),
});
type Request = z.infer<typeof request>;

interface Place {
  project: Project;
  workzone: Workzone;
}

/** A destination is made only when the copy ends. A new project has no `project` until then. */
interface Destination {
  project?: Project;
  make(): Place;
}

interface Copy {
  requestedAt: Date;
  from: Place;
  to: Destination;
}

function requireOn(call: ProjectCall, workzone: Workzone, use: 'read' | 'write'): void {
  for (const resource of ['workzones', 'reality-data', 'cad-model'] as const) {
    const permission: Permission = `workzone:${resource}:${use}`;
    requirePermission(call, 'copy-workzone', permission, workzone);
  }
}

function newProject(call: ProjectCall, input: Request): Destination {
  if (input.destinationWorkzone) throw invalidInput('destinationWorkzone needs a project');
  requireManager(call, 'create-project', 'account:projects:create');
  const { account, user: owner } = call;
  const ref = input.destinationSubscription ?? call.project.subscription.id;
  const subscription = byRef('subscription', account.subscriptions, ref);
  requireActive(subscription);
  return {
    make: () => {
      const project = call.state.addProject({
        name: input.destinationName,
        account,
        owner,
        subscription,
      });
      return { project, workzone: project.workzones[0] };
    },
  };
}

function newWorkzone(call: ProjectCall, ref: string, input: Request): Destination {
  if (input.destinationSubscription) throw invalidInput('Only a new project takes a subscription');
  const project = changeable('project', byRef('project', call.account.projects, ref));
  const there = enter(call, project);
  const parent = workzoneByRef(there, input.destinationWorkzone ?? project.workzones[0].id);
  requireOn(there, parent, 'write');
  const fields = { name: input.destinationName, parent, createdBy: call.user };
  return { project, make: () => ({ project, workzone: call.state.addWorkzone(project, fields) }) };
}

/** Copies zones and files, and nothing else. */
function finish(state: CintooState, { from, to }: Copy): void {
  // The lists are taken first, since a zone may be copied into itself.
  const zones = from.project.workzones.filter(({ deleted }) => !deleted);
  const files = [...from.project.files];
  const { project, workzone: top } = to.make();
  const fill = (original: Workzone, workzone: Workzone): void => {
    for (const file of files.filter((each) => each.workzone === original)) {
      state.addFile(project, { ...file, ...state.newIdentity('file'), workzone });
    }
    for (const child of zones.filter(({ parent }) => parent === original)) {
      fill(child, state.addWorkzone(project, { name: child.name, parent: workzone }));
    }
  };
  fill(from.workzone, top);
}

export function addWorkzoneCopies(api: Api): void {
  const pending = new Set<Copy>();
  const involves = (project: Project): boolean =>
    [...pending].some(({ from, to }) => from.project === project || to.project === project);

  api.beforeEach((state) => {
    for (const copy of pending) {
      if (state.isPending(copy)) continue;
      pending.delete(copy);
      finish(state, copy);
    }
  });

  api.write('POST', '/workzones/:workzone/copy', (call) => {
    const { project } = call;
    const workzone = workzoneByRef(call, call.params.workzone);
    requireOn(call, workzone, 'read');
    const input = parse(request, call.body);
    const to = input.destinationProject
      ? newWorkzone(call, input.destinationProject, input)
      : newProject(call, input);
    if (involves(project) || (to.project && involves(to.project))) {
      throw invalidInput('A copy is already in progress in the project');
    }
    pending.add({ requestedAt: new Date(), from: { project, workzone }, to });
    call.reply.code(202);
  });
}
