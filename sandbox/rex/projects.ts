import { z } from 'zod';
import { projectAt } from './access.js';
import type { Api, Call } from './api.js';
import { conflict, found, parse, RexError } from './errors.js';
import { markCreated } from './hal.js';
import { rootOf, touch, type Project } from './records.js';
import { showFiles, showProject, showReference, showReferences } from './replies.js';

const creation = z.object({
  name: z.string().min(1),
  owner: z.string().min(1),
  tagLine: z.string().nullish(),
  type: z.string().nullish(),
  description: z.string().nullish(),
});

function requireFreeName({ state }: Call, wanted: Partial<Project>): void {
  for (const { id, name, owner } of state.projects.values()) {
    if (id !== wanted.id && name === wanted.name && owner === wanted.owner) {
      throw conflict('project_name_owner');
    }
  }
}

export function addProjects(api: Api): void {
  api.route('POST', '/projects', (call) => {
    const input = parse('Project', creation, call.body);
    if (input.owner !== call.user.userId) throw new RexError(403, 'Access is denied');
    requireFreeName(call, input);
    const project = call.state.addProject(input);
    markCreated(call, 'projects', project);
    return showProject(call, project);
  });

  api.route('GET', '/projects/:id', (call) => showProject(call, projectAt(call)));

  api.route('PATCH', '/projects/:id', (call) => {
    const project = projectAt(call, 'write');
    const changes = parse('Project', creation.partial(), call.body);
    if (changes.owner && changes.owner !== project.owner) projectAt(call, 'own');
    requireFreeName(call, { ...project, ...changes });
    touch(Object.assign(project, changes), call.user.userId);
    return showProject(call, project);
  });

  api.route('DELETE', '/projects/:id', (call) =>
    call.state.removeProject(projectAt(call, 'own').id),
  );

  api.route('GET', '/projects/:id/projectFiles', (call) => showFiles(call, projectAt(call).files));

  api.route('GET', '/projects/:id/rexReferences', (call) =>
    showReferences(call, projectAt(call).references),
  );

  api.route('GET', '/projects/:id/rootRexReference', (call) =>
    showReference(call, found(rootOf(projectAt(call)))),
  );
}
