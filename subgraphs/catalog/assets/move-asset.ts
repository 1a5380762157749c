// Moves an asset to another folder of its project. A model takes its companions along, so that it
// goes on finding them.
import { posix } from 'node:path';
import { ApiError, notFound, UserError } from '../../../platform/errors/errors.js';
import { type NamedFile, namedFiles } from '../../../platform/files/companions.js';
import { type Context, VENDOR_CALL_COST } from '../../../platform/graph/index.js';
import {
  type AssetItem,
  type FileItem,
  pathIn,
  type ProjectItem,
} from '../../../platform/index/items.js';
import { CompanionFinder } from '../../../platform/mesh-pool/find-companion.js';
import { engineNameOf } from '../../../platform/mesh-pool/workbench.js';
import { isSamePath } from '../../../platform/vendor/folder-names.js';
import type { Source } from '../../../platform/vendor/sources.js';
import { unsupported } from '../capabilities.js';
import { holdingName, namesakesOf } from '../copies/conflicts.js';
import type { CopyPlan } from '../copies/copy-plan.js';
import { mayBeLoaded } from '../copies/old-companions.js';
import { holdingAsset } from '../copies/records.js';
import { reread } from '../copies/reread.js';
import { checkMayChange } from './asset-writes.js';

interface Move {
  asset: AssetItem;
  from: string[];
  to: string[];
}

export class AssetMove {
  private readonly source: Source;

  constructor(
    private readonly context: Context,
    private readonly project: ProjectItem,
    private readonly path: string[],
  ) {
    this.source = context.platform.sources.get(project.source);
  }

  /** It waits for the project's other moves, a copy of the same name, and a refresh of the asset. */
  async run({ id, currentFileId }: AssetItem): Promise<void> {
    const { platform, catalog, request } = this.context;
    const work = { platform, signal: request.signal };
    const file = await catalog.get('File', currentFileId);
    const move = (): Promise<void> =>
      holdingAsset(id, work, async () => this.carryOut(await this.plan(id)));
    return platform.locks.hold(
      `move:${this.project.id}`,
      () => (file ? holdingName(this.placing(file, this.path), work, move) : move()),
      request.signal,
    );
  }

  /** Returns the moves in order, with each file after those that it names. It changes nothing. */
  private async plan(id: string): Promise<Move[]> {
    const { context, path } = this;
    const asset = await this.current(id);
    const from = this.folderOf(asset);
    if (isSamePath(from, path)) return [];
    const move = { asset, from, to: path };
    const file = await context.catalog.get('File', asset.currentFileId);
    if (!file) return [move];
    if (await this.namesakeOf(file, path)) throw nameTaken(file, path);

    const moves = [move];
    for (const companion of await this.companionsOf(file)) {
      if (moves.some((known) => known.asset.id === companion.file.assetId)) continue;
      const next = await this.moveOf(companion, move);
      if (next) moves.unshift(next);
    }
    return moves;
  }

  private async companionsOf(file: FileItem): Promise<NamedFile[]> {
    const { platform, catalog, request } = this.context;
    const references = await platform.references
      .of({ catalog, signal: request.signal }, { file })
      .catch((error: unknown) => {
        if (!(error instanceof UserError)) throw error;
        // A broken model loads nothing, but one that is too large for us opens elsewhere.
        if (!error.code.endsWith('LIMIT_EXCEEDED')) return [];
        const message = `The files that must move with "${file.name}" are not known. ${error.message}`;
        throw new UserError('COMPANIONS_UNKNOWN', message, ['id']);
      });
    const finder = new CompanionFinder(platform.reader, { catalog }, { file });
    return namedFiles(finder, references, engineNameOf(file));
  }

  /** Returns undefined for a companion that the model will find without its moving. */
  private async moveOf({ file, folder }: NamedFile, model: Move): Promise<Move | undefined> {
    const { context, project } = this;
    context.spend(VENDOR_CALL_COST);
    // One that is in another of the model's projects is found by its folder there.
    if (!file.assetId || !file.projectIds.includes(project.id)) return undefined;
    const asset = await this.current(file.assetId);
    const from = this.folderOf(asset);
    const named = posix
      .join('/', ...model.to, folder)
      .split('/')
      .filter(Boolean);
    if (isSamePath(from, named)) return undefined;
    const isBelow = isSamePath(from.slice(0, model.from.length), model.from);
    const to = isBelow ? [...model.to, ...from.slice(model.from.length)] : named;

    // The model looks first in the folder that it names, even if its companion has lain elsewhere.
    for (const path of isSamePath(named, to) ? [to] : [named, to]) {
      const namesake = await this.namesakeOf(file, path);
      if (!namesake) continue;
      // What came with a copy of another model is kept for that model alone.
      if (file.checksum && namesake.checksum === file.checksum && !namesake.copy?.isCompanion)
        return undefined;
      throw nameTaken(file, path);
    }
    if (isBelow && !(await mayBeLoaded({ project, asset: model.asset }, file, from, context)))
      return { asset, from, to };
    const message = `"${model.asset.name}" needs "${file.name}", which another model may load too. Copy or move that file to ${placeOf(to)} first.`;
    throw new UserError('COMPANION_SHARED', message, ['id']);
  }

  /** If one file does not move, those before it are put back, so that the model stays whole. */
  private async carryOut(moves: readonly Move[]): Promise<void> {
    const begun: Move[] = [];
    try {
      for (const move of moves) {
        begun.unshift(move);
        await this.put(move.asset, move.to);
      }
    } catch (error) {
      // The move that failed is undone as well, since only its answer may have been lost.
      for (const { asset, from } of begun) {
        await this.put(asset, from).catch((failure: unknown) => {
          if (!(failure instanceof ApiError || failure instanceof UserError)) throw failure;
        });
      }
      throw error;
    }
  }

  private async put(asset: AssetItem, path: string[]): Promise<void> {
    const { source, project } = this;
    if (!source.adapter.moveAsset) throw cannotMove(source);
    await source.index.put(await source.adapter.moveAsset(asset, { project, path }));
  }

  /** The vendor is asked, since the last sync is too old to decide a write. */
  private async current(id: string): Promise<AssetItem> {
    const { context, project } = this;
    const known = await context.catalog.get('Asset', id);
    const listing = known && (await reread(context.platform, known, context.request.signal));
    context.forget();
    const asset = listing && (await context.catalog.get('Asset', id));
    if (!asset?.projectIds.includes(project.id)) throw notFound('asset in that project', ['id']);
    await checkMayChange(context.catalog, asset, 'id');
    return asset;
  }

  private async namesakeOf(
    file: FileItem,
    path: string[],
  ): Promise<Pick<FileItem, 'checksum' | 'copy'> | undefined> {
    const { platform, request } = this.context;
    const [listing] = await namesakesOf(platform, this.placing(file, path), request.signal);
    if (!listing?.file) return undefined;
    // The model must find it at once, though no sync may have seen it yet.
    const { index } = this.source;
    if (!(await index.get('File', listing.file.key))) await index.put(listing);
    return (await index.get('File', listing.file.key)) ?? {};
  }

  private placing(file: FileItem, path: string[]): CopyPlan {
    const { source, project } = this;
    return { file, companions: [], source, project, path, name: file.name, options: {} };
  }

  private folderOf(asset: AssetItem): string[] {
    return pathIn(asset, new Set([this.project.id]));
  }
}

export function cannotMove(source: Source): UserError {
  return unsupported(source, 'move an asset', 'id');
}

function nameTaken({ name }: FileItem, path: string[]): UserError {
  return new UserError('NAME_TAKEN', `There is already a "${name}" in ${placeOf(path)}.`, ['path']);
}

function placeOf(path: string[]): string {
  return path.length > 0 ? `"${path.join('/')}"` : "the project's top folder";
}
