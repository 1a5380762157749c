import { checkInput } from '../../platform/errors/check-input.js';
import { messageOf, notFound } from '../../platform/errors/errors.js';
import type { Download } from '../../platform/files/content.js';
import type {
  AssetItem,
  FileItem,
  IssueItem,
  Item,
  ProjectItem,
  SceneItem,
} from '../../platform/index/items.js';
import type { AssetListing, Gap, Listing, ProjectListing } from '../../platform/index/listings.js';
import type { JobControl } from '../../platform/jobs/job-control.js';
import type {
  Author,
  CheckResult,
  Delivery,
  IssueChanges,
  NewIssue,
  OpenOptions,
  Place,
  PlacedFile,
  Refusal,
  SourceTools,
  VendorAdapter,
} from '../../platform/vendor/adapter.js';
import type { VendorHttp } from '../../platform/vendor/http.js';
import type { Attempt } from '../../platform/vendor/make-once.js';
import type { SkipHandler } from '../../platform/vendor/skip-handlers.js';
import type { Unbound } from '../../platform/vendor/session.js';
import type { WriteCheck } from '../../platform/vendor/write-check/trial.js';
import { defaultSubscription, onlyAccount } from './accounts/choices.js';
import { CintooApi } from './api.js';
import { check } from './check.js';
import { SCAN_ADVICE } from './files/blob-check.js';
import { renameFile } from './files/changes.js';
import { type Delivered, FileDelivery } from './files/delivery.js';
import { uploadName } from './files/inputs.js';
import { IssueIndexer } from './issues/issue-indexer.js';
import { IssueWriter } from './issues/issue-writer.js';
import { type CintooRef, ProjectContents, projectListing } from './listings.js';
import type { NewProject } from './projects/client.js';
import { newProject } from './projects/inputs.js';
import type { CintooProject } from './projects/types.js';
import { SignIn } from './sign-in.js';
import type { CintooSettings } from './vendor.js';
import { walk } from './walk.js';
import { errorBody } from './wire.js';
import { ensureWorkzonePath } from './workzones/ensure-path.js';
import { writeCheckOf } from './write-check.js';

/**
 * A refresh token lapses after 21 days, so a daily refresh leaves 20 in which to ride out an
 * outage.
 */
const REFRESH_EVERY_MS = 86_400_000;

/** Cintoo's API cannot delete a file, and keeps no versions. */
export class CintooAdapter implements VendorAdapter<CintooRef> {
  readonly login: SignIn;
  readonly issues: IssueIndexer;
  readonly writeCheck: WriteCheck<CintooRef>;
  private readonly issueWriter: IssueWriter;
  private readonly api: CintooApi;
  private readonly http: VendorHttp;
  /** All the scenes of a project share one read that is under way for `placements`. */
  private readonly pendingReads = new Map<string, Promise<ProjectContents>>();

  constructor(
    private readonly settings: CintooSettings,
    readonly tools: SourceTools,
  ) {
    this.login = new SignIn(settings, tools);
    const { baseUrl } = settings;
    this.http = tools.http({
      baseUrl,
      credentials: this.login.tokens,
      errorBody,
    });
    this.api = new CintooApi(this.http, settings);
    this.issues = new IssueIndexer(this.api, tools);
    this.issueWriter = new IssueWriter(this.api, tools, this.issues);
    this.writeCheck = writeCheckOf(this.api, tools);
  }

  forRequest(callerId: string): CintooApi {
    return new CintooApi(this.http.forRequest(callerId), this.settings);
  }

  until(signal: AbortSignal): CintooApi {
    return new CintooApi(this.http.until(signal), this.settings);
  }

  list(signal: AbortSignal): AsyncIterable<Listing<CintooRef> | Gap> {
    return walk(this.until(signal), this.tools.index);
  }

  async open({ ref }: FileItem<CintooRef>, options: OpenOptions): Promise<Download> {
    if (!ref.blobName) throw notFound('file', ['fileId']);
    return this.api.files.open(ref.project, ref.blobName, options);
  }

  async openThumbnail({ ref }: Item<CintooRef>, options: OpenOptions): Promise<Download> {
    if (!ref.pictureBlobName) throw notFound('thumbnail', ['id']);
    return this.api.files.open(ref.project, ref.pictureBlobName, options);
  }

  async placements(
    { key, ref }: SceneItem<CintooRef>,
    onSkipped: SkipHandler,
  ): Promise<PlacedFile[]> {
    const { projectId } = ref.project;
    const pending =
      this.pendingReads.get(projectId) ??
      ProjectContents.read(this.api, ref.project).finally(() =>
        this.pendingReads.delete(projectId),
      );
    this.pendingReads.set(projectId, pending);
    return (await pending).placementsIn(key, onSkipped);
  }

  async refusalIn({ name, ref }: ProjectItem<CintooRef>): Promise<Refusal | undefined> {
    const message = `At the last sync, this source's user could list the Cintoo project "${name}", but not enter it.`;
    return ref.closedBy ? { code: ref.closedBy, message } : undefined;
  }

  /** The fault is put at `name`, since giving one mends it. */
  checkFile(file: { name: string }): void {
    checkInput(uploadName, file);
  }

  adviceOn({ ref }: FileItem<CintooRef>): string | undefined {
    return ref.isScan ? SCAN_ADVICE : undefined;
  }

  check(): AsyncIterable<CheckResult> {
    return check(this.api);
  }

  keepAlive(): Promise<void> {
    return this.login.tokens.refreshIfOlderThan(REFRESH_EVERY_MS);
  }

  async createProject(input: NewProject): Promise<ProjectListing<CintooRef>> {
    const project = checkInput(newProject, input);
    const { id } = onlyAccount(await this.api.accounts.list());
    return projectListing(id, await this.addProject(id, project));
  }

  async addProject(accountId: string, project: NewProject): Promise<Unbound<CintooProject>> {
    const { accounts, projects } = this.api;
    const subscriptionId =
      project.subscriptionId ??
      this.settings.subscriptionId ??
      defaultSubscription(await accounts.subscriptions({ accountId })).id;
    const made = await projects.create({ accountId }, { ...project, subscriptionId });
    await this.indexProject(accountId, made);
    return made;
  }

  /** Indexes a new or restored project with its contents. Even a new one has a root work zone. */
  async indexProject(accountId: string, project: Unbound<CintooProject>): Promise<void> {
    const listing = projectListing(accountId, project);
    await this.tools.index.put(listing);
    const { project: path } = listing.ref;
    const contents = await this.indexContents(path, (all) => [...all.listings()]);
    if (contents) await this.issues.putAll(path, contents.tree);
  }

  /** It runs after a write that succeeded, so a failed read is logged rather than thrown. */
  async indexContents(
    project: CintooRef['project'],
    pick: (contents: ProjectContents) => Listing<CintooRef>[],
  ): Promise<ProjectContents | undefined> {
    const contents = await ProjectContents.read(this.api, project).catch((error: unknown) => {
      this.tools.log.warn(
        { reason: messageOf(error) },
        'the index lags behind a change until the next sync',
      );
      return undefined;
    });
    if (contents) await this.tools.index.put(...pick(contents));
    return contents;
  }

  createIssue(issue: NewIssue<CintooRef>, author: Author, attempt?: Attempt): Promise<string> {
    return this.issueWriter.create(issue, author, attempt);
  }

  updateIssue(issue: IssueItem<CintooRef>, changes: IssueChanges, author: Author): Promise<void> {
    return this.issueWriter.update(issue, changes, author);
  }

  addIssueComment(
    issue: IssueItem<CintooRef>,
    text: string,
    author: Author,
    attempt?: Attempt,
  ): Promise<void> {
    return this.issueWriter.comment(issue, text, author, attempt);
  }

  async readAsset(
    { key, ref }: AssetItem<CintooRef>,
    signal: AbortSignal,
  ): Promise<AssetListing<CintooRef> | null> {
    const contents = await ProjectContents.read(this.until(signal), ref.project);
    const file = contents.file(key);
    return file ? contents.asset(file) : null;
  }

  async renameAsset(
    { key, ref }: AssetItem<CintooRef>,
    name: string,
  ): Promise<AssetListing<CintooRef>> {
    const contents = await ProjectContents.read(this.api, ref.project);
    const file = contents.file(key);
    if (!file) throw notFound('asset', ['id']);
    return contents.asset(await renameFile(this.api, ref.project, file, name));
  }

  async namesakes(
    { project, path, name }: Place<CintooRef>,
    signal: AbortSignal,
  ): Promise<AssetListing<CintooRef>[]> {
    return (await ProjectContents.read(this.until(signal), project.ref.project)).at(path, name);
  }

  async putFile(
    { project, path, ...file }: Delivery<CintooRef>,
    job: JobControl,
  ): Promise<Delivered> {
    const delivery = new FileDelivery(this.until(job.signal), project.ref.project, file, job);
    const source = { workzones: this.api.workzones, tools: this.tools };
    return delivery.into(await ensureWorkzonePath(source, project.ref.project, path, job));
  }
}
