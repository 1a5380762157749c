import { extname } from 'node:path';
import {
  contentOf,
  generatedContent,
  seededDate,
  seededUuid,
  type Content,
  type Server,
  type Storage,
} from '../kit/index.js';
import { markDeleted, touch } from './audit.js';
import { formatOf } from './formats.js';
import { byRef } from './ids.js';
import type { Account, Audited, File, Identity, Project, User, Workzone } from './records.js';
import { seedAccount } from './seed-account.js';
import { Tokens } from './tokens.js';

type Named<T> = Partial<T> & { name: string };

const opaqueScan = contentOf(
  'scan',
  'application/octet-stream',
  Uint8Array.from({ length: 4096 }, (_, index) => (index * 167 + 201) % 256),
);

/** Holds the stand-in's data. Records are live: a change to one shows in the next answer. */
export class CintooState {
  readonly accounts: Account[] = [];
  /** This is the first account. The configured refresh token acts as its owner. */
  readonly account: Account;
  readonly tokens: Tokens;
  /** Sets how the browser reaches the OAuth callback. */
  callbackMethod: 'GET' | 'POST' = 'POST';
  /** Sets how long AI detection, integration links and mesh exports stay pending. */
  backgroundMilliseconds = 2000;
  private serial = 0;
  private readonly unfinishedExports = new Set<File>();

  constructor(
    accessTokens: Server['tokens'],
    private readonly objects: Storage['objects'],
  ) {
    this.tokens = new Tokens(accessTokens);
    this.account = this.addAccount('Demo Surveying');
  }

  /**
   * Adds an account with roles, groups, users and subscriptions, and the same owner as the first.
   */
  addAccount(name: string): Account {
    const account = seedAccount(this, name, seededDate(-200), this.accounts[0]?.owner);
    this.accounts.push(account);
    return account;
  }

  accountsOf(user: User): Account[] {
    return this.accounts.filter(({ users }) => users.includes(user));
  }

  get projects(): Project[] {
    return this.accounts.flatMap(({ projects }) => projects);
  }

  project(id: string): Project {
    return byRef('project', this.projects, id);
  }

  file(id: string): File {
    const files = this.projects.flatMap((project) => project.files);
    return byRef('file', files, id);
  }

  /** Adds a project with a root work zone of the same name. */
  addProject(fields: Named<Project>): Project {
    const { account = this.account, owner = account.owner, createdAt = new Date() } = fields;
    const project: Project = {
      ...this.newRecord('project', owner, createdAt),
      account,
      description: '',
      owner,
      subscription: account.subscriptions[0],
      region: 'default',
      location: { lat: 0, lng: 0 },
      lastAccessed: createdAt,
      workzones: [],
      memberships: [],
      files: [],
      annotations: [],
      tagLists: [],
      integrations: [],
      ...fields,
    };
    account.projects.push(project);
    this.addWorkzone(project, { name: project.name, createdAt });
    return project;
  }

  renameProject(id: string, name: string): void {
    const project = this.project(id);
    project.name = name;
    touch(project, project.owner);
  }

  /** Unless `permanent`, the project stays in lists, marked as deleted. */
  removeProject(id: string, { permanent = false } = {}): void {
    const project = this.project(id);
    if (!permanent) return markDeleted(project, project.owner);
    project.account.projects = project.account.projects.filter((other) => other !== project);
  }

  /** Adds a work zone, under the root by default. */
  addWorkzone(target: Project | string, fields: Named<Workzone>): Workzone {
    const project = this.resolve(target);
    const workzone: Workzone = {
      ...this.newRecord('workzone', fields.createdBy ?? project.owner, fields.createdAt),
      description: '',
      parent: project.workzones[0],
      ...fields,
    };
    project.workzones.push(workzone);
    return workzone;
  }

  /**
   * Adds a file, which by default is in the root work zone and holds a small OBJ. The name decides
   * the format.
   */
  addFile(target: Project | string, fields: Named<File>): File {
    const project = this.resolve(target);
    const record = this.newRecord('file', fields.createdBy ?? project.owner, fields.createdAt);
    const extension = extname(fields.name);
    const defaults = {
      api1Id: record.uuid,
      workzone: project.workzones[0],
      format: formatOf(extension.slice(1)),
      blobName: record.uuid.replaceAll('-', '') + extension,
      content: generatedContent,
    };
    // Spreading would be several times slower, which shows with a load test's files.
    const file: File = Object.assign(record, defaults, fields);
    this.objects.set(blobKey(project, file.blobName), file.content);
    project.files.push(file);
    return file;
  }

  /** Adds a scan whose blob is in no public format, since no source says what a real one holds. */
  addScan(target: Project | string, fields: Named<File>): File {
    return this.addFile(target, { format: formatOf('e57'), content: opaqueScan, ...fields });
  }

  /** Adds the file of a mesh export, which has no size and no blob until the export has ended. */
  addExport(project: Project, fields: Named<File> & { content: Content }): File {
    const extension = extname(fields.content.name);
    const format = formatOf(extension.slice(1));
    const blobName = this.newIdentity('blob').uuid + extension;
    const file = this.addFile(project, { ...fields, format, blobName, size: 0 });
    this.objects.delete(blobKey(project, blobName));
    this.unfinishedExports.add(file);
    return file;
  }

  /** Ends each of a project's exports that has had its time. */
  finishExports(project: Project): void {
    for (const file of this.unfinishedExports) {
      if (!project.files.includes(file) || this.isPending({ requestedAt: file.createdAt }))
        continue;
      file.size = undefined;
      this.objects.set(blobKey(project, file.blobName), file.content);
      this.unfinishedExports.delete(file);
    }
  }

  renameFile(id: string, name: string): void {
    const file = this.file(id);
    file.name = name;
    touch(file, file.createdBy);
  }

  /** Replaces a file's content, which also gives it a new blob. */
  replaceContent(id: string, content: Content): void {
    const file = this.file(id);
    Object.assign(file, { content, blobName: this.addBlob(this.projectOf(file), content) });
    touch(file, file.createdBy);
  }

  removeFile(id: string): void {
    const file = this.file(id);
    const project = this.projectOf(file);
    project.files = project.files.filter((other) => other !== file);
  }

  /** Returns the blob's name, which holds a slash, as some of Cintoo's do. */
  addBlob(project: Project, content: Content): string {
    const blobName = `${this.newIdentity('blob').uuid}/${content.name}`;
    this.objects.set(blobKey(project, blobName), content);
    return blobName;
  }

  newIdentity(type: string): Identity {
    const uuid = seededUuid('cintoo', ++this.serial);
    // Legacy ids really do encode a trailing newline.
    const api1Id = Buffer.from(`${type}-${this.serial}\n`).toString('base64url');
    return { id: `urn:cintoo:${type}:${uuid}`, uuid, api1Id };
  }

  newRecord(type: string, by: User, at = new Date()): Audited {
    const { id, uuid, api1Id } = this.newIdentity(type);
    return { id, uuid, api1Id, createdAt: at, createdBy: by, updatedAt: at, updatedBy: by };
  }

  isPending({ requestedAt }: { requestedAt: Date }): boolean {
    return Date.now() - requestedAt.getTime() < this.backgroundMilliseconds;
  }

  private resolve(project: Project | string): Project {
    return typeof project === 'string' ? this.project(project) : project;
  }

  private projectOf(file: File): Project {
    return this.projects.filter(({ files }) => files.includes(file))[0];
  }
}

export function blobKey(project: Project, blobName: string): string {
  return `${project.uuid}/${blobName}`;
}
