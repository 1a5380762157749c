import type { Call } from './api.js';
import { timestamp } from './errors.js';
import { fileExcerpt, projectExcerpt, referenceExcerpt, sizeOf } from './excerpts.js';
import { commonFields, listOf, plainLinks, selfOf, urnOf, wantsProjection } from './hal.js';
import { filesOf, rootOf, type File, type Project, type Reference } from './records.js';

async function detailedProject(project: Project): Promise<object> {
  const sizes = await Promise.all(project.files.map(sizeOf));
  return {
    urn: urnOf('projects', project),
    type: project.type,
    dateCreated: timestamp(project.dateCreated),
    lastUpdated: timestamp(project.lastUpdated),
    public: project.isPublic,
    numberOfProjectFiles: project.files.length,
    totalProjectFileSize: sizes.reduce<number>((sum, size) => sum + (size ?? 0), 0),
    rootRexReferenceKey: rootOf(project)?.key ?? null,
    numberOfReadPermittedUsers: project.shares.size,
  };
}

export async function listedProject(call: Call, project: Project): Promise<object> {
  return {
    ...(wantsProjection(call, 'detailedList') && (await detailedProject(project))),
    ...projectExcerpt(call, project, 'listed'),
  };
}

export async function showProject(call: Call, project: Project): Promise<object> {
  if (wantsProjection(call, 'detailedList')) return listedProject(call, project);
  const { _links, ...excerpt } = projectExcerpt(call, project, 'top');
  const self = selfOf(call, 'projects', project);
  const root = rootOf(project);
  const embed = (reference: Reference) => referenceExcerpt(call, reference, 'embedded');
  const files = await Promise.all(project.files.map((file) => fileExcerpt(call, file, 'embedded')));
  const embedded = {
    ...(root && { rootRexReference: embed(root), rexReferences: project.references.map(embed) }),
    ...(files.length > 0 && { projectFiles: files }),
  };
  return {
    ...commonFields('projects', project),
    ...excerpt,
    tagLine: project.tagLine,
    _embedded: Object.keys(embedded).length > 0 ? embedded : undefined,
    _links: {
      ..._links,
      ...plainLinks(self, ['bimModels', 'projectFavorite', 'visibilities']),
      ...plainLinks(self, ['userShares', 'publicShare']),
      'thumbnail.upload': { href: `${self}/thumbnail` },
    },
  };
}

export async function showFile(call: Call, file: File): Promise<object> {
  const { _links, ...excerpt } = await fileExcerpt(call, file, 'top');
  const { project, reference } = file;
  const self = selfOf(call, 'projectFiles', file);
  return {
    ...commonFields('projectFiles', file),
    ...excerpt,
    rexReferenceKey: reference?.key ?? null,
    ...(call.state.isLaterInstallation && { dataTransformation: file.dataTransformation ?? null }),
    _embedded: {
      rexReference: reference && referenceExcerpt(call, reference, 'embedded'),
      project: projectExcerpt(call, project, 'embedded'),
    },
    _links: {
      ..._links,
      ...plainLinks(self, ['viewableContainer']),
      'thumbnail.upload': { href: `${self}/thumbnail` },
      'file.upload': { href: `${self}/file` },
    },
  };
}

export async function showFiles(call: Call, files: File[]): Promise<object> {
  const excerpts = await Promise.all(files.map((file) => fileExcerpt(call, file, 'listed')));
  return listOf(call, 'projectFiles', excerpts);
}

export function showReference(call: Call, reference: Reference): object {
  const { project, parent } = reference;
  return {
    ...commonFields('rexReferences', reference),
    name: reference.name,
    address: reference.address,
    ...(call.state.isLaterInstallation
      ? { localTransformation: reference.localTransformation ?? null }
      : {
          absoluteTransformation: reference.absoluteTransformation,
          relativeTransformation: reference.relativeTransformation,
          fileTransformation: reference.fileTransformation,
        }),
    ...referenceExcerpt(call, reference, 'top'),
    _embedded: {
      parentReference: parent && referenceExcerpt(call, parent, 'embedded'),
      project: projectExcerpt(call, project, 'embedded'),
    },
  };
}

function linkedReference(reference: Reference): object {
  const { parent, name, type } = reference;
  const file = filesOf(reference).at(0);
  return {
    urn: urnOf('rexReferences', reference),
    parentReferenceUrn: parent ? urnOf('rexReferences', parent) : null,
    projectFileUrn: file ? urnOf('projectFiles', file) : null,
    name,
    type,
    category: null,
  };
}

export function listedReference(call: Call, reference: Reference): object {
  return {
    ...(wantsProjection(call, 'linkedList') && linkedReference(reference)),
    ...referenceExcerpt(call, reference, 'listed'),
  };
}

export function showReferences(call: Call, references: Reference[]): object {
  const excerpts = references.map((reference) => listedReference(call, reference));
  return listOf(call, 'rexReferences', excerpts);
}
