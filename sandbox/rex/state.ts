import { seededUuid } from '../kit/index.js';
import { rootOf, touch } from './records.js';
import type { Audited, File, Project, Reference, User } from './records.js';
import { smallModel } from './small-model.js';

type Named<T> = Partial<T> & { name: string };

/** An id is a number, its digits or a URN. */
type Id = number | string;

/** Holds the stand-in's data. Records are live: a change to one shows in the next answer. */
export class RexState {
  /** The configured client acts as the first user. */
  readonly users: User[] = [demoUser('Owner'), demoUser('Partner')];
  readonly projects = new Map<number, Project>();
  readonly references = new Map<number, Reference>();
  readonly files = new Map<number, File>();
  /** Any other projection is silently ignored. */
  readonly projections = new Set(['detailedList', 'linkedList']);
  /** Adds `urn`, `contentType` and `contentHash` to listed files, as REX did from 2020. */
  hasRichFileExcerpts = false;
  /**
   * Acts as an installation from 2020 on, which has `localTransformation` and `dataTransformation`
   * in place of the manual's three transformations. Either kind ignores the other's fields.
   */
  isLaterInstallation = false;
  /** Leaves `_embedded` out of an empty list, as HAL allows. */
  omitsEmptyEmbedded = false;
  /** An upload of more bytes than this gets a 413. */
  largestUpload = 2 ** 30;
  private lastId = 1000;

  project(id: Id): Project {
    return lookUp('project', this.projects, id);
  }

  file(id: Id): File {
    return lookUp('file', this.files, id);
  }

  /** Like REX, this makes no root reference. */
  addProject(fields: Named<Project>): Project {
    const { owner = this.users[0].userId } = fields;
    const project: Project = {
      ...this.newRecord(owner, fields),
      owner,
      tagLine: null,
      isPublic: false,
      shares: new Map(),
      favoriteOf: [],
      hiddenFor: [],
      references: [],
      files: [],
      ...fields,
    };
    this.projects.set(project.id, project);
    return project;
  }

  renameProject(id: Id, name: string): void {
    touch(Object.assign(this.project(id), { name }));
  }

  removeProject(id: Id): void {
    const project = this.project(id);
    for (const file of project.files) this.files.delete(file.id);
    for (const reference of project.references) this.references.delete(reference.id);
    this.projects.delete(project.id);
  }

  /**
   * Adds a reference. A project's first is its root, and later ones are children of the root by
   * default.
   */
  addReference(projectId: Id, fields: Partial<Reference> = {}): Reference {
    const project = this.project(projectId);
    const record = this.newRecord(project.owner, fields);
    const reference: Reference = {
      ...record,
      project,
      parent: rootOf(project),
      name: null,
      address: null,
      absoluteTransformation: null,
      relativeTransformation: null,
      fileTransformation: null,
      ...fields,
      key: fields.key || seededUuid('rex', record.id),
    };
    project.references.push(reference);
    this.references.set(reference.id, reference);
    return reference;
  }

  removeReference(id: Id): void {
    const reference = lookUp('reference', this.references, id);
    const { project } = reference;
    project.references = project.references.filter((other) => other !== reference);
    this.references.delete(reference.id);
  }

  /**
   * Adds a file, which holds a small model by default. With `content: undefined` it awaits its
   * upload.
   */
  addFile(projectId: Id, fields: Named<File>): File {
    const project = this.project(projectId);
    // Spreading would be several times slower, which shows with a load test's files.
    const file: File = Object.assign(
      this.newRecord(project.owner, fields),
      { project, content: smallModel },
      fields,
    );
    project.files.push(file);
    this.files.set(file.id, file);
    return file;
  }

  renameFile(id: Id, name: string): void {
    touch(Object.assign(this.file(id), { name }));
  }

  removeFile(id: Id): void {
    const file = this.file(id);
    file.project.files = file.project.files.filter((other) => other !== file);
    this.files.delete(file.id);
  }

  private newRecord(owner: string, given: Partial<Audited>): Audited {
    const { createdBy = owner, dateCreated = new Date() } = given;
    return {
      id: ++this.lastId,
      dateCreated,
      createdBy,
      lastUpdated: dateCreated,
      updatedBy: createdBy,
      type: null,
      description: null,
    };
  }
}

function demoUser(role: string): User {
  return {
    userId: seededUuid('rex', 'user', role),
    email: `${role.toLowerCase()}@example.com`,
    firstName: 'Demo',
    lastName: role,
    clientId: seededUuid('rex', 'client', role),
    clientSecret: seededUuid('rex', 'secret', role),
  };
}

function lookUp<T>(noun: string, records: Map<number, T>, id: Id): T {
  const record = records.get(Number(String(id).split(':').at(-1)));
  if (!record) throw new Error(`The REX stand-in has no ${noun} ${id}.`);
  return record;
}
