import { z } from 'zod';
import { allowed, fileAt, follow } from './access.js';
import type { Api, Call } from './api.js';
import { conflict, found, invalid, parse } from './errors.js';
import { markCreated } from './hal.js';
import { pose } from './poses.js';
import { touch, type File, type Project } from './records.js';
import { showFile, showProject, showReference } from './replies.js';

const details = z.object({
  name: z.string().min(1),
  type: z.string().nullish(),
  description: z.string().nullish(),
  dataTransformation: pose.nullish(),
});
const creation = details.extend({ project: z.string(), rexReference: z.string().nullish() });

/** Returns the project that a new file or reference names as its own. */
export function owningProject(call: Call, entity: string, link: string): Project {
  const project = follow('projects', call.state.projects, link);
  if (!project) throw invalid(entity, 'project', 'must not be null');
  return allowed(call, 'write', project);
}

function requireFreeName(project: Project, name: string | undefined, except?: File): void {
  if (project.files.some((file) => file !== except && file.name === name)) {
    throw conflict('project_file_name');
  }
}

export function addFiles(api: Api): void {
  api.route('POST', '/projectFiles', (call) => {
    const { state, user } = call;
    const { project: link, rexReference, ...fields } = parse('ProjectFile', creation, call.body);
    const project = owningProject(call, 'ProjectFile', link);
    const reference = follow('rexReferences', state.references, rexReference);
    if (reference && reference.project !== project) {
      throw invalid('ProjectFile', 'rexReference', 'must be in the same project');
    }
    requireFreeName(project, fields.name);
    const createdBy = user.userId;
    const file = state.addFile(project.id, { ...fields, reference, createdBy, content: undefined });
    markCreated(call, 'projectFiles', file);
    return showFile(call, file);
  });

  api.route('GET', '/projectFiles/:id', (call) => showFile(call, fileAt(call)));

  api.route('PATCH', '/projectFiles/:id', (call) => {
    const file = fileAt(call, 'write');
    const changes = parse('ProjectFile', details.partial(), call.body);
    requireFreeName(file.project, changes.name, file);
    touch(Object.assign(file, changes), call.user.userId);
    return showFile(call, file);
  });

  api.route('DELETE', '/projectFiles/:id', (call) =>
    call.state.removeFile(fileAt(call, 'write').id),
  );

  api.route('GET', '/projectFiles/:id/project', (call) => showProject(call, fileAt(call).project));

  api.route('GET', '/projectFiles/:id/rexReference', (call) =>
    showReference(call, found(fileAt(call).reference)),
  );
}
