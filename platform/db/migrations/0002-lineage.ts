// Version 1 kept only the one file that a result or a copy was made from. This works out the rest of
// each lineage from the chains of those origins, and from the inputs of the jobs that are still kept.
import { sql } from 'kysely';
import type { Sql } from '../database.js';

interface Provenance {
  id: string;
  projectIds: string[];
}

interface Input {
  assetId: string;
  version: string;
}

/** As much of a stored item as is read or changed here. */
interface Stored {
  id: string;
  name: string;
  size?: number;
  checksum?: string;
  createdAt?: string;
  updatedAt?: string;
  path?: string[];
  projectId?: string;
  projectIds?: string[];
  assetId?: string;
  origin?: { id: string; version: string };
  lineage?: { inputs: Input[]; lookups: [] };
  held?: {
    followsProjects?: boolean;
    hasGivenCompanions?: boolean;
    companionIds?: string[];
    modelId?: string;
    provenances?: Provenance[];
  };
}

const BATCH_SIZE = 50;
const ITEM_ID = /"((?:fil|scn)_[\w-]{20})"/g;

export async function addLineage(db: Sql): Promise<void> {
  // In the order in which they were made, so that each finds its origin done.
  const derived = sql<{ key: number; id: string }>`select key, id from items
    where origin_id is not null or (owner is not null and list > 0) order by created_seq`;
  const { rows } = await derived.execute(db);
  const madeBy = new Map<string, string[]>();
  for await (const job of jobsIn(db)) {
    const { fileId } = JSON.parse(job.result) as { fileId?: string };
    if (fileId) madeBy.set(fileId, [...(madeBy.get(fileId) ?? []), ...idsIn(job.input)]);
  }
  for (const { id } of rows) await addToFile(db, id, madeBy.get(id) ?? []);

  for await (const job of jobsIn(db)) {
    const result = JSON.parse(job.result) as { fileId?: string };
    const made = await load(db, result.fileId);
    const provenances = await provenancesOf(db, idsIn(job.input), made?.held?.provenances);
    if (provenances.length === 0) continue;
    const text = JSON.stringify({ ...result, provenances });
    await sql`update jobs set result = ${text} where id = ${job.id}`.execute(db);
  }
}

async function addToFile(db: Sql, id: string, jobInputIds: string[]): Promise<void> {
  const file = await load(db, id);
  // A companion is done with its model.
  if (!file || file.held?.modelId) return;
  const origin = await load(db, file.origin?.id);
  const inputs = [...(origin?.lineage?.inputs ?? [])];
  if (origin?.assetId && file.origin) {
    inputs.push({ assetId: origin.assetId, version: file.origin.version });
    if (!file.held?.hasGivenCompanions) inputs.push(...(await usualCompanionOf(db, origin, file)));
  }
  const lineage: Stored['lineage'] = {
    inputs: inputs.filter(({ assetId }) => assetId !== file.assetId),
    lookups: [],
  };

  if (file.held) {
    const inputIds = [...(origin ? [origin.id] : []), ...jobInputIds];
    const provenances = await provenancesOf(db, inputIds);
    // Where the origin has gone, or was a scene, the result's own record tells its projects.
    if (file.held.followsProjects && !origin) {
      provenances.push({ id: file.id, projectIds: file.projectIds ?? [] });
    }
    if (provenances.length === 0 && inputs.length === 0) return;
    for (const companionId of file.held.companionIds ?? []) {
      const companion = await load(db, companionId);
      if (companion) await store(db, withHeld(companion, { modelId: file.id }));
    }
    await store(db, { ...withHeld(file, { provenances }), lineage });
  } else {
    await store(db, { ...file, lineage });
  }
  await sql`insert into reindex_queue (id) values (${id})`.execute(db);
}

/**
 * Which companions were read was not recorded. The MTL or BIN file of the model's own name and folder
 * nearly always was, and it was read as it is now unless it has changed since the file was made.
 */
async function usualCompanionOf(db: Sql, model: Stored, made: Stored): Promise<Input[]> {
  const extension = /\.obj$/i.test(model.name) ? 'mtl' : /\.gltf$/i.test(model.name) && 'bin';
  if (!extension) return [];
  const { rows } = await sql<{ id: string }>`
    select distinct other.id from items model
    join members place on place.key = model.key
    join members other on other.container = place.container and other.list = model.type
      and other.name_key = substr(model.name_key, 1, length(model.name_key) - cast(${extension === 'mtl' ? 3 : 4} as integer)) || ${extension}
    where model.id = ${model.id} and other.lifecycle <> 'BINNED'`.execute(db);
  const folderOf = async ({ assetId }: Stored): Promise<string> =>
    JSON.stringify((await load(db, assetId))?.path);

  const inputs: Input[] = [];
  for (const { id } of rows) {
    const file = await load(db, id);
    if (!file?.assetId || (await folderOf(file)) !== (await folderOf(model))) continue;
    const changedAt = file.updatedAt ?? file.createdAt;
    const isNewer = Date.parse(changedAt ?? '') > Date.parse(made.createdAt ?? '');
    const version = isNewer ? 'earlier' : (file.checksum ?? `${file.size}@${changedAt}`);
    inputs.push({ assetId: file.assetId, version });
  }
  return inputs;
}

function withHeld(file: Stored, more: Stored['held']): Stored {
  return { ...file, projectIds: [], held: { ...file.held, followsProjects: undefined, ...more } };
}

async function provenancesOf(
  db: Sql,
  ids: string[],
  known: Provenance[] = [],
): Promise<Provenance[]> {
  const found = [...known];
  for (const id of new Set(ids)) {
    let item = await load(db, id);
    if (item?.held?.modelId) item = await load(db, item.held.modelId);
    if (item?.held) found.push(...(item.held.provenances ?? []));
    else if (item) {
      const projectIds = item.projectId ? [item.projectId] : (item.projectIds ?? []);
      found.push({ id: item.assetId ?? item.id, projectIds });
    }
  }
  return [...new Map(found.map((provenance) => [provenance.id, provenance])).values()];
}

function idsIn(json: string): string[] {
  return [...json.matchAll(ITEM_ID)].map(([, id]) => id);
}

async function* jobsIn(db: Sql): AsyncGenerator<{ id: string; input: string; result: string }> {
  for (let after = ''; ;) {
    const batch = sql<{ id: string; input: string; result: string }>`
      select id, input, result from jobs where id > ${after} order by id limit ${BATCH_SIZE}`;
    const { rows } = await batch.execute(db);
    if (rows.length === 0) return;
    after = rows[rows.length - 1].id;
    yield* rows;
  }
}

async function load(db: Sql, id: string | undefined): Promise<Stored | undefined> {
  if (!id) return undefined;
  const { rows } = await sql<{ data: string }>`select data from items where id = ${id}`.execute(db);
  return rows.length > 0 ? (JSON.parse(rows[0].data) as Stored) : undefined;
}

async function store(db: Sql, item: Stored): Promise<void> {
  await sql`update items set data = ${JSON.stringify(item)} where id = ${item.id}`.execute(db);
}
