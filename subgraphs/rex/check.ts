import { UserError } from '../../platform/errors/errors.js';
import type { Download } from '../../platform/files/content.js';
import type { CheckResult } from '../../platform/vendor/adapter.js';
import { probe } from '../../platform/vendor/probe.js';
import type { RexApi } from './api.js';
import type { FileRecord } from './files/types.js';
import type { ProjectList } from './projects/client.js';
import type { ProjectRecord } from './projects/types.js';
import type { ReferenceRecord } from './references/types.js';

type Checks<T = void> = AsyncGenerator<CheckResult, T>;

const world = { west: -180, south: -90, east: 180, north: 90 };

/** Tries every read route once, on the fullest of the user's first projects. */
export async function* checkRoutes(api: RexApi, signIn: () => Promise<string>): Checks {
  const user = yield* probe('Sign in', signIn);
  if (!user) return;
  yield* probe('Read the current user', () => api.users.current());
  const project = yield* checkProjectLists(api, user);
  const [file, reference] = yield* checkProject(api, project);
  yield* checkFile(api, project, file);
  yield* checkReference(api, project, reference);
}

async function* checkProjectLists(api: RexApi, user: string): Checks<ProjectRecord | undefined> {
  const { projects } = api;
  const lists: Record<string, ProjectList> = {
    'List projects': projects.list(),
    'List owned projects': projects.ownedBy(user),
    'List projects shared for reading': projects.readableBy(user, false),
    'List projects shared for writing': projects.writableBy(user),
    'List public projects': projects.public(),
    'List favourite projects': projects.favoritesOf(user),
    'List projects in a bounding box': projects.within(world),
  };
  for (const [subject, list] of Object.entries(lists)) {
    yield* probe(subject, () => list.window(0, 1));
  }
  yield* probe('Count projects', () => projects.count(user));
  yield* probe('List project searches', () => projects.searches());
  yield* probe('List file searches', () => api.files.searches());
  yield* probe('List reference searches', () => api.references.searches());

  const own = yield* probe("List the user's projects", () => projects.filtered(user).window(0, 20));
  const score = (project: ProjectRecord): number =>
    2 * Number(project.ownerId === user) + Math.sign(project.numberOfProjectFiles ?? 0);
  return own?.items.toSorted((a, b) => score(b) - score(a))[0];
}

async function* checkProject(
  { projects, shares, files, references }: RexApi,
  project: ProjectRecord | undefined,
): Checks<[FileRecord?, ReferenceRecord?]> {
  const tryOn = proberOf(project, 'project');
  yield* tryOn('Read a project', ({ id }) => projects.get(id));
  yield* tryOn('Find a project by URN', ({ id }) => projects.byUrn(id));
  yield* tryOn('Find a project by name', ({ name, ownerId }) => projects.byName(name, ownerId));
  yield* tryOn("List a project's shares", ({ id }) => shares.list(id));
  yield* tryOn("Read a project's public share", ({ id }) => shares.isPublic(id));
  yield* tryOn('List references in a bounding box', (it) =>
    references.within(it, world).window(0, 1),
  );
  yield* proberOf(project?.hasThumbnail && project, 'project with a thumbnail')(
    "Download a project's thumbnail",
    ({ id }) => probeDownload(projects.downloadThumbnail(id, {})),
  );
  const fileList = yield* tryOn("List a project's files", ({ id }) => files.inProject(id));
  const tree = yield* tryOn("List a project's references", ({ id }) => references.inProject(id));
  yield* proberOf(!!tree?.items.length && project, 'project with references')(
    "Read a project's root reference",
    ({ id }) => references.rootOf(id),
  );
  const score = (file: FileRecord): number => 2 * +file.hasContent + +file.hasThumbnail;
  return [fileList?.items.toSorted((a, b) => score(b) - score(a))[0], tree?.items.at(-1)];
}

async function* checkFile(
  { projects, files, references }: RexApi,
  project?: ProjectRecord,
  file?: FileRecord,
): Checks {
  const tryOn = proberOf(project && file && { ...file, project }, 'file');
  const whole = yield* tryOn('Read a file', ({ id }) => files.get(id));
  yield* tryOn('Find a file by URN', ({ id }) => files.byUrn(id));
  yield* tryOn('Find a file by name', (it) => files.byName(it.project, it.name));
  yield* tryOn("Read a file's project", ({ id }) => projects.ofFile(id));
  yield* proberOf(!!whole?.rexReferenceKey && file, 'attached file')(
    "Read a file's reference",
    ({ id }) => references.ofFile(id),
  );
  yield* proberOf(file?.hasContent && file, 'file with content')('Download a file', (it) =>
    probeDownload(files.download(it.id, it.contentHash, {})),
  );
  yield* proberOf(file?.hasThumbnail && file, 'file with a thumbnail')(
    "Download a file's thumbnail",
    ({ id }) => probeDownload(files.downloadThumbnail(id, {})),
  );
}

async function* checkReference(
  { projects, files, references }: RexApi,
  project?: ProjectRecord,
  reference?: ReferenceRecord,
): Checks {
  const tryOn = proberOf(project && reference && { ...reference, project }, 'reference');
  const whole = yield* tryOn('Read a reference', ({ id }) => references.get(id));
  yield* proberOf(whole, 'reference')('Find how references are placed', async (it) => {
    if (it.relativeTransformation !== undefined || it.localTransformation !== undefined) return it;
    const message =
      'It has neither "relativeTransformation" nor "localTransformation", so every placement would be the identity.';
    throw new UserError('NOT_SUPPORTED', message);
  });
  yield* tryOn('Find a reference by URN', ({ id }) => references.byUrn(id));
  yield* tryOn('Find a reference by key', ({ key }) => references.byKey(key));
  yield* tryOn('Find a reference by project and key', (it) =>
    references.byProjectAndKey(it.project, it.key),
  );
  yield* tryOn("Read a reference's project", ({ id }) => projects.ofReference(id));
  yield* tryOn("List a reference's children", ({ id }) => references.childrenOf(id));
  yield* tryOn("List a reference's files", ({ id }) => files.attachedTo(id));
  yield* proberOf(!reference?.isRoot && reference, 'reference below a root')(
    "Read a reference's parent",
    ({ id }) => references.parentOf(id),
  );
}

type Prober<Sample> = <T>(
  subject: string,
  call: (sample: Sample) => Promise<T | null>,
) => Checks<T | undefined>;

/** A 404 reads as null, but the sample is known to exist, so here it means a missing route. */
function proberOf<Sample>(sample: Sample | false | undefined, noun: string): Prober<Sample> {
  return async function* (subject, call) {
    if (!sample) return yield* probe<never>(subject, `There is no ${noun} to try it on.`);
    const attempt = async () => {
      const value = await call(sample);
      if (value !== null) return value;
      throw new UserError('NOT_FOUND', `REX answered 404 for a ${noun} that it lists.`);
    };
    return yield* probe(subject, attempt);
  };
}

async function probeDownload(download: Promise<Download>): Promise<void> {
  (await download).body.destroy();
}
