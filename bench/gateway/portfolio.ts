// Writes an invented firm's projects and assets straight into the index.
import { sql } from 'kysely';
import type { Sql } from '../../platform/db/database.js';
import { type AssetListing, entriesOf } from '../../platform/index/listings.js';
import type { Platform } from '../../platform/platform.js';
import { derivedId } from '../../platform/values/ids.js';

export const SITES = 500;
/** Each site has one project at each of these sources. */
const SOURCES = ['survey', 'ar', 'brand'];
const BATCH_SIZE = 5000;
const DAY_MS = 86_400_000;

const words = (text: string): string[] => text.split(' ');
const towns = words('Aarhus Bristol Córdoba Dresden Espoo Graz Kraków Leeds Malmö Nantes Porto');
const buildings = words('Depot Hospital Library Mill Museum Quay School Station Theatre Tower');
const rooms = words('Atrium Basement Core Façade Foyer Kitchen Lobby Office Plant Roof Stair Yard');
const parts = words('beam bracket ceiling column door duct panel pipe railing slab truss window');
const trades = words('Architecture Electrical Heating Interiors Landscape Structure');
const stages = words('Survey Design Tender Handover');
const extensions = words('jpg jpg jpg jpg png pdf pdf e57 e57 ifc fbx obj glb mp4 zip');

/** Returns a generator of numbers from 0 up to 1, which gives the same sequence on every run. */
function randomNumbers(): () => number {
  let state = 1;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

function siteName(site: number): string {
  return `${towns[site % towns.length]} ${buildings[site % buildings.length]} ${site + 1}`;
}

/**
 * Early sites hold several times as much as late ones, and each site's work falls in its own year,
 * so a limited key's rows are not spread evenly through any order.
 */
function assetAt(site: number, serial: number, random: () => number): AssetListing {
  const pick = (list: string[]): string => list[Math.floor(random() * list.length)];
  const created = Date.UTC(2016, 0) + (site * 7 + random() * 365) * DAY_MS;
  const level = Math.floor(random() * 12);
  const name = `${pick(rooms)} ${pick(parts)} L${level} ${String(serial).padStart(7, '0')}`;
  const common = {
    key: String(serial),
    createdAt: new Date(created).toISOString(),
    updatedAt: random() < 0.1 ? null : new Date(created + random() * 90 * DAY_MS).toISOString(),
    ref: null,
  };
  const size = random() < 0.05 ? null : Math.floor(10 ** (3 + random() * 6));
  const lifecycle = random() < 0.02 ? 'BINNED' : 'LIVE';
  const projectKeys = (random() < 0.03 ? [site, (site + 1) % SITES] : [site]).map(String);
  const path = [stages[serial % stages.length], `Level ${level}`];
  return {
    ...common,
    type: 'Asset',
    name,
    lifecycle,
    projectKeys,
    path,
    paths: [path, ['From next door']].slice(0, projectKeys.length),
    metadata: [
      { name: 'Trade', values: [pick(trades)] },
      { name: 'Status', values: [random() < 0.9 ? 'Approved' : 'Draft'] },
    ],
    file: { ...common, name: `${name}.${pick(extensions)}`, size },
  };
}

/** Every asset has a file, so the index holds twice as many items as `assets`. */
export async function fillIndex(
  { db, index, sites }: Pick<Platform, 'db' | 'index' | 'sites'>,
  assets: number,
): Promise<void> {
  // These settings last only as long as this connection, and nothing is timed on it.
  await sql`pragma synchronous = off`.execute(db.write);
  await sql`pragma cache_size = -2000000`.execute(db.write);

  for (let site = 0; site < SITES; site++) {
    const project = {
      type: 'Project',
      key: String(site),
      name: siteName(site),
      ref: null,
    } as const;
    await index.edit((draft) => draft.put(SOURCES.flatMap((source) => entriesOf(source, project))));
    await sites.create(
      project.name,
      SOURCES.map((source) => ({ source, id: derivedId('Project', source, project.key) })),
    );
  }
  const restoreSortIndexes = await dropSortIndexes(db.write);
  const random = randomNumbers();
  for (let first = 0; first < assets; first += BATCH_SIZE) {
    const entries = Array.from({ length: Math.min(BATCH_SIZE, assets - first) }, (_, offset) => {
      const serial = first + offset;
      const site = Math.floor((serial / assets) ** 1.5 * SITES);
      return entriesOf(SOURCES[serial % SOURCES.length], assetAt(site, serial, random));
    });
    await index.edit((draft) => draft.put(entries.flat()));
  }
  await restoreSortIndexes();
}

/**
 * Drops the sort indexes, and returns a function that rebuilds them. That takes a fraction of the
 * time of updating them row by row.
 */
async function dropSortIndexes(db: Sql): Promise<() => Promise<void>> {
  const { rows } = await sql<{ name: string; sql: string }>`select name, sql from sqlite_schema
    where type = 'index' and sql like '%"id", "source"%'`.execute(db);
  for (const { name } of rows) await db.schema.dropIndex(name).execute();
  return async () => {
    for (const row of rows) await sql.raw(row.sql).execute(db);
  };
}
