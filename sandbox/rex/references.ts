import { z } from 'zod';
import { follow, referenceAt } from './access.js';
import type { Api, Call } from './api.js';
import { conflict, found, invalid, parse } from './errors.js';
import { owningProject } from './files.js';
import { markCreated } from './hal.js';
import { pose, vector } from './poses.js';
import { childrenOf, filesOf, touch, type Reference } from './records.js';
import { showFiles, showProject, showReference, showReferences } from './replies.js';

const line = z.string().nullable().default(null);

export const address = z.object({
  addressLine1: line,
  addressLine2: line,
  addressLine3: line,
  addressLine4: line,
  postcode: line,
  city: line,
  region: line,
  country: line,
});

const transformation = z.object({
  rotation: vector,
  position: z.object({ type: z.literal('Point'), coordinates: z.array(z.number()).length(3) }),
});

const details = z.object({
  name: z.string().nullish(),
  type: z.string().nullish(),
  description: z.string().nullish(),
  address: address.nullish(),
  absoluteTransformation: transformation.nullish(),
  relativeTransformation: transformation.nullish(),
  fileTransformation: transformation.extend({ scale: z.number().default(1) }).nullish(),
  localTransformation: pose.nullish(),
});

// Clients also send `rootReference`, as a boolean or a string. It is computed, and so ignored.
const creation = details.extend({
  project: z.string(),
  key: z.string().nullish(),
  parentReference: z.string().nullish(),
  childReferences: z.array(z.string()).nullish(),
  projectFiles: z.array(z.string()).nullish(),
});

function descendsFrom(reference: Reference | undefined, ancestor: Reference): boolean {
  return !!reference && (reference === ancestor || descendsFrom(reference.parent, ancestor));
}

/** The manual wants a name unique in its project, and elsewhere for its type and owner. Both hold. */
function requireFreeName(
  { state }: Call,
  {
    project,
    name,
    type = null,
  }: Pick<Reference, 'project'> & Partial<Pick<Reference, 'name' | 'type'>>,
): void {
  const isRival = (other: Reference): boolean =>
    other.project === project || (other.project.owner === project.owner && other.type === type);
  if (name && [...state.references.values()].some((it) => it.name === name && isRival(it))) {
    throw conflict('rex_reference_name');
  }
}

export function addReferences(api: Api): void {
  api.route('POST', '/rexReferences', (call) => {
    const { state } = call;
    const input = parse('RexReference', creation, call.body);
    const { project: link, key, parentReference, childReferences, projectFiles, ...fields } = input;
    const project = owningProject(call, 'RexReference', link);
    const parent = follow('rexReferences', state.references, parentReference);
    const children = (childReferences ?? []).flatMap(
      (child) => follow('rexReferences', state.references, child) ?? [],
    );
    const files = (projectFiles ?? []).flatMap(
      (file) => follow('projectFiles', state.files, file) ?? [],
    );
    if ([parent, ...children, ...files].some((other) => other && other.project !== project)) {
      throw invalid('RexReference', 'project', 'must be that of every related item');
    }
    if (children.some((child) => descendsFrom(parent, child))) {
      throw invalid('RexReference', 'childReferences', 'must not form a cycle');
    }
    if (key && [...state.references.values()].some((other) => other.key === key)) {
      throw conflict('rex_reference_key');
    }
    requireFreeName(call, { ...fields, project });
    // What REX does with a second root is unknown. Here it is accepted, the outcome that a client
    // is likeliest to miss, and the older root stays the project's.
    const reference = state.addReference(project.id, {
      ...fields,
      key: key ?? undefined,
      parent,
      createdBy: call.user.userId,
    });
    for (const child of children) child.parent = reference;
    for (const file of files) file.reference = reference;
    markCreated(call, 'rexReferences', reference);
    return showReference(call, reference);
  });

  api.route('GET', '/rexReferences/:id', (call) => showReference(call, referenceAt(call)));

  api.route('PATCH', '/rexReferences/:id', (call) => {
    const reference = referenceAt(call, 'write');
    const changes = parse('RexReference', details, call.body);
    const changed = { ...reference, ...changes };
    if (changed.name !== reference.name) requireFreeName(call, changed);
    touch(Object.assign(reference, changes), call.user.userId);
    return showReference(call, reference);
  });

  api.route('DELETE', '/rexReferences/:id', (call) => {
    const reference = referenceAt(call, 'write');
    // REX does not say that a delete cascades, so no client may count on it.
    if (childrenOf(reference).length > 0) throw conflict('rex_reference_parent');
    if (filesOf(reference).length > 0) throw conflict('project_file_reference');
    call.state.removeReference(reference.id);
  });

  api.route('GET', '/rexReferences/:id/project', (call) =>
    showProject(call, referenceAt(call).project),
  );

  api.route('GET', '/rexReferences/:id/parentReference', (call) =>
    showReference(call, found(referenceAt(call).parent)),
  );

  api.route('GET', '/rexReferences/:id/childReferences', (call) =>
    showReferences(call, childrenOf(referenceAt(call))),
  );

  api.route('GET', '/rexReferences/:id/projectFiles', (call) =>
    showFiles(call, filesOf(referenceAt(call))),
  );
}
