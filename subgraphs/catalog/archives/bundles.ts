// Works out where each chosen file is filed, and which companions must go with it.
import { posix } from 'node:path';
import { Companions, mayBeCompanion, namedFiles } from '../../../platform/files/companions.js';
import { baseNameOf, MAX_FOLDER_DEPTH } from '../../../platform/files/file-names.js';
import { type FileItem, pathIn, type ProjectItem } from '../../../platform/index/items.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import { CompanionFinder } from '../../../platform/mesh-pool/find-companion.js';
import { mayNameFiles } from '../../../platform/mesh-pool/model-references.js';
import { engineNameOf } from '../../../platform/mesh-pool/workbench.js';
import { inTimeSlices } from '../../../platform/runtime/time-slices.js';
import { groupBy, unique } from '../../../platform/values/collections.js';
import { isAboutOneFile } from './fetching.js';
import type { Bundle, Entry, Warn } from './layout.js';
import { checkCount } from './limits.js';
import { pathKeyOf, portableName } from './portable-names.js';

interface Filing extends Entry {
  /** `path` starts inside this project, if the file is in one. */
  project: ProjectItem | null;
}

/** A file that is in several projects is filed under one of `projectIds`, if it can be. */
export async function bundlesOf(
  files: readonly FileItem[],
  projectIds: readonly string[],
  job: JobRun,
  warn: Warn,
): Promise<Bundle[]> {
  const filings = await Promise.all(files.map((file) => filingOf(file, projectIds, job)));
  const folders = projectFolders(filings.flatMap(({ project }) => project ?? []));
  const uploads = files.filter((file) => isUpload(file) && mayBeCompanion(file.name));
  const ids = new Set(files.map(({ id }) => id));
  const bundles: Bundle[] = [];
  for await (const { file, project, path: own } of inTimeSlices(filings)) {
    job.signal.throwIfAborted();
    await job.readings.add(file);
    if (project) await job.readings.add(project);
    const path = project ? [folders.get(project.id) ?? project.name, ...own] : own;
    const warnOfModel: Warn = (code, message) => warn(code, `"${path.join('/')}": ${message}`);
    const companions = await companionsOf(file, isUpload(file) ? uploads : [], job, warnOfModel);
    for (const each of companions) ids.add(each.file.id);
    checkCount(ids.size);
    bundles.push({ file, path, companions });
  }
  return bundles;
}

async function filingOf(
  file: FileItem,
  preferred: readonly string[],
  { catalog }: JobRun,
): Promise<Filing> {
  if (file.held) return { file, project: null, path: stepsOf(file.name) };
  const asset = await catalog.get('Asset', file.assetId);
  const granted = await catalog.grantedOf(
    asset?.paths ? Object.keys(asset.paths) : file.projectIds,
  );
  const project = await catalog.get(
    'Project',
    granted.find((id) => preferred.includes(id)) ?? granted[0],
  );
  const folders = asset && project ? pathIn(asset, new Set([project.id])) : [];
  return { file, project, path: [...folders, file.name] };
}

/** One building often has a project of the same name at each vendor. */
function projectFolders(all: readonly ProjectItem[]): Map<string, string> {
  const projects = [...new Map(all.map((project) => [project.id, project])).values()];
  const folders = new Map<string, string>();
  for (const alike of groupBy(projects, ({ name }) => pathKeyOf([portableName(name)])).values()) {
    if (alike.length === 1) continue;
    const isSourceEnough = unique(alike.map(({ source }) => source)).length === alike.length;
    for (const { id, name, source } of alike)
      folders.set(id, `${name} (${isSourceEnough ? source : id})`);
  }
  return folders;
}

/** An upload has no neighbours, so its companions are looked for among the others that were chosen. */
async function companionsOf(
  file: FileItem,
  uploads: readonly FileItem[],
  job: JobRun,
  warn: Warn,
): Promise<Entry[]> {
  const { platform, catalog, readings, signal } = job;
  if (file.held?.isResult) return knownCompanionsOf(file, job);
  if (!mayNameFiles(file)) return [];
  const model = { file, companions: uploads };
  const references = await platform.references.of(job, model).catch((error: unknown) => {
    if (!isAboutOneFile(error, signal)) throw error;
    warn('COMPANIONS_UNKNOWN', `The files that it names are not known. ${error.message}`);
    return undefined;
  });
  if (!references) return knownCompanionsOf(file, job);

  const finder = new CompanionFinder(platform.reader, { catalog, readings, warn }, model);
  const named = await namedFiles(finder, references, engineNameOf(file), warn);
  return named.map(({ file, folder, name }) => {
    const steps = stepsOf(folder).filter((step) => step !== '.');
    return { file, path: [...(steps.length > MAX_FOLDER_DEPTH ? [] : steps), name] };
  });
}

async function knownCompanionsOf(model: FileItem, job: JobRun): Promise<Entry[]> {
  const files = await new Companions(job.platform, job.catalog).of(model);
  for (const file of files) await job.readings.add(file, { isCompanion: true });
  return files.map((file) => ({
    file,
    path: file.held ? stepsOf(file.name) : [baseNameOf(file.name)],
  }));
}

function isUpload({ held }: FileItem): boolean {
  return held !== undefined && !held.isResult;
}

function stepsOf(path: string): string[] {
  return posix.normalize(path.replaceAll('\\', '/')).split('/').filter(Boolean);
}
