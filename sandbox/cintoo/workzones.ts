import { z } from 'zod';
import { requirePermission, may, type Api, type ProjectCall } from './api.js';
import { changeable, modificationInfo } from './audit.js';
import { parse } from './errors.js';
import { byRef, byUrn } from './ids.js';
import type { Project, Workzone } from './records.js';
import { statsOf } from './stats.js';

const creation = z.object({
  name: z.string().min(1),
  parentWorkzoneId: z.string(),
  description: z.string().optional(),
  coverUrl: z.string().optional(),
});

function showWorkzone(project: Project, workzone: Workzone): object {
  const { id, api1Id, name, description, coverUrl } = workzone;
  const { scanCount, scanSize, tagCount } = statsOf(project, workzone);
  const held = project.memberships.filter((membership) => membership.workzone === workzone);
  return {
    id,
    api1Id,
    type: 'workzone',
    projectId: project.id,
    parentId: workzone.parent?.id,
    rootWorkzoneId: project.workzones[0].id,
    name,
    description,
    coverUrl,
    roleIds: [...new Set(held.map(({ role }) => role.id))],
    modificationInfo: modificationInfo(workzone),
    statsInfo: { scanCount, scanSize, tagCount },
  };
}

/** Finds the work zone that a body names as the place for something new. */
export function targetWorkzone({ project }: ProjectCall, urn: string): Workzone {
  return changeable('workzone', byUrn('workzone', project.workzones, urn));
}

/** Finds a work zone for a body field that takes a URN or a UUID. */
export function workzoneByRef({ project }: ProjectCall, ref: string): Workzone {
  return changeable('workzone', byRef('workzone', project.workzones, ref));
}

export function addWorkzones(api: Api): void {
  api.read('GET', '/workzones', (call) =>
    call.project.workzones
      .filter((workzone) => may(call, 'workzone:workzones:read', workzone))
      .map((workzone) => showWorkzone(call.project, workzone)),
  );

  api.write('POST', '/workzones', (call) => {
    const { project, user: createdBy } = call;
    const { parentWorkzoneId, ...fields } = parse(creation, call.body);
    const parent = targetWorkzone(call, parentWorkzoneId);
    requirePermission(call, 'create-workzone', 'workzone:workzones:write', parent);
    call.reply.code(201);
    return showWorkzone(project, call.state.addWorkzone(project, { ...fields, parent, createdBy }));
  });
}
