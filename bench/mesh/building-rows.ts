// The benchmark's rows on a real building repeated to 80 MB. `--only ifc` runs them alone.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readModel } from '../../mesh/index.js';
import { buildingQueries } from './building-queries.js';
import { LARGE_COPIES, repeatedBuilding, REVIT_BUILDING, RICH_COPIES } from './buildings.js';
import {
  checkTriangles,
  LINEAR_MARGIN,
  printHeading,
  printRow,
  sitegraph,
  sizeOf,
} from './rows.js';
import { compare, type Cost, runTimed } from './timing.js';

/** Our CPU time should be at most this many times that of bare web-ifc. */
const WEB_IFC_AIM = 1.7;
/** We should be this many times as fast as IfcOpenShell. */
const IFCOPENSHELL_AIM = 17;
/** We should read properties this many times as fast as IfcOpenShell. */
const PROPERTIES_AIM = 5;
const LEAST_VALUES = 900_000;
const GROWTH = 10;

/** Builds every shape with IfcOpenShell's iterator, on one thread. */
const IFCOPENSHELL_SHAPES = `
import sys, ifcopenshell, ifcopenshell.geom as geom
model = ifcopenshell.open(sys.argv[1])
shapes = geom.iterator(geom.settings(), model, 1, exclude=['IfcOpeningElement', 'IfcSpace'])
assert sum(len(shape.geometry.faces) for shape in shapes) > 0
`;

/** Reads the sets of every element, with those of its type. */
const IFCOPENSHELL_PROPERTIES = `
import sys, ifcopenshell, ifcopenshell.util.element as util
model = ifcopenshell.open(sys.argv[1])
sets = [util.get_psets(it) for it in model.by_type('IfcElement') if not it.is_a('IfcFeatureElement')]
assert sum(len(values) - 1 for each in sets for values in each.values()) >= int(sys.argv[2])
`;

export interface Bench {
  folder: string;
  runs: number;
  isWanted: (row: string) => boolean;
}

/** A file of the repeated building. */
interface Site {
  path: string;
  triangles: number;
}

interface SiteBench extends Bench {
  /** Writes a file of so many copies when it is first asked for. */
  siteOf: (copies: number) => Site;
}

interface Row {
  title: string;
  /** Measures and prints the row. */
  run: (title: string, bench: SiteBench) => Promise<void> | void;
}

const ROWS: Row[] = [
  { title: 'IFC to GLB, against bare web-ifc', run: againstWebIfc },
  { title: 'IFC to GLB, against IfcOpenShell', run: againstIfcOpenShell },
  { title: 'IFC to GLB, against a tenth of the file', run: againstATenth },
  { title: 'IFC properties, against IfcOpenShell', run: properties },
  { title: 'IFC queries', run: throughTheGraph },
];

export async function buildingRows(bench: Bench): Promise<void> {
  const rows = ROWS.filter(({ title }) => bench.isWanted(title));
  if (rows.length === 0) return;
  if (!existsSync(REVIT_BUILDING))
    return console.log(`\nThe IFC rows are left out, as they need ${REVIT_BUILDING}.`);

  const { counts } = await readModel({ name: 'a.ifc', bytes: readFileSync(REVIT_BUILDING) });
  const written = new Set<number>();
  const siteOf = (copies: number): Site => {
    const path = join(bench.folder, `building-${copies}.ifc`);
    if (!written.has(copies)) writeFileSync(path, repeatedBuilding(copies));
    written.add(copies);
    return { path, triangles: counts.triangles * copies };
  };
  printHeading('Building', 'Input', 'Sitegraph (CPU)', 'The other (CPU)', 'Ratio', 'Aim');
  for (const { title, run } of rows) await run(title, { ...bench, siteOf });
}

const show = ({ cpuSeconds, peakMegabytes }: Cost): string =>
  `${cpuSeconds.toFixed(1)} s, ${peakMegabytes.toFixed(0)} MB`;

/** Converts a site to GLB, in turns with any other commands. Our cost comes first. */
async function convert(
  site: Site,
  { folder, runs }: Bench,
  ...others: string[][]
): Promise<Cost[]> {
  const output = join(folder, 'building.glb');
  const costs = compare([sitegraph(site.path, output), ...others], [output], runs);
  await checkTriangles(output, site.triangles);
  return costs;
}

function printSlowdown(title: string, input: string, [ours, other]: Cost[], most: number): void {
  const ratio = ours.cpuSeconds / other.cpuSeconds;
  const cells = [input, show(ours), show(other), `${ratio.toFixed(2)} times as long`];
  printRow(ratio <= most, title, ...cells, `At most ${most}`);
}

function printSpeedUp(title: string, input: string, [ours, other]: Cost[], least: number): void {
  const ratio = other.cpuSeconds / ours.cpuSeconds;
  const cells = [input, show(ours), show(other), `${ratio.toFixed(1)} times as fast`];
  printRow(ratio >= least, title, ...cells, `At least ${least}`);
}

function printSkipped(title: string): void {
  console.log(`| ${title} | Set IFCOPENSHELL_PYTHON to run it. | | | | | |`);
}

async function againstWebIfc(title: string, bench: SiteBench): Promise<void> {
  const site = bench.siteOf(LARGE_COPIES);
  const script = join(import.meta.dirname, 'bare-web-ifc.js');
  const bare = [process.execPath, script, site.path, String(site.triangles)];
  printSlowdown(title, sizeOf(site.path), await convert(site, bench, bare), WEB_IFC_AIM);
}

/** IfcOpenShell takes minutes, so it runs once, and only if asked for. */
async function againstIfcOpenShell(title: string, bench: SiteBench): Promise<void> {
  const python = process.env.IFCOPENSHELL_PYTHON;
  if (!python) return printSkipped(title);
  const site = bench.siteOf(LARGE_COPIES);
  const [ours] = await convert(site, bench);
  const theirs = runTimed([python, '-c', IFCOPENSHELL_SHAPES, site.path]);
  printSpeedUp(title, sizeOf(site.path), [ours, theirs], IFCOPENSHELL_AIM);
}

async function againstATenth(title: string, bench: SiteBench): Promise<void> {
  const sites = [LARGE_COPIES, LARGE_COPIES / GROWTH].map(bench.siteOf);
  const costs = [...(await convert(sites[0], bench)), ...(await convert(sites[1], bench))];
  const sizes = sites.map(({ path }) => sizeOf(path)).join(' and ');
  printSlowdown(title, sizes, costs, GROWTH * LINEAR_MARGIN);
}

function properties(title: string, { siteOf, runs }: SiteBench): void {
  const python = process.env.IFCOPENSHELL_PYTHON;
  if (!python) return printSkipped(title);
  const args = [siteOf(RICH_COPIES).path, String(LEAST_VALUES)];
  const script = join(import.meta.dirname, 'read-properties.js');
  const [ours] = compare([[process.execPath, script, ...args]], [], runs);
  const theirs = runTimed([python, '-c', IFCOPENSHELL_PROPERTIES, ...args]);
  printSpeedUp(title, sizeOf(args[0]), [ours, theirs], PROPERTIES_AIM);
}

function throughTheGraph(_title: string, { folder, siteOf }: SiteBench): Promise<void> {
  const paths = [RICH_COPIES, RICH_COPIES / GROWTH].map((copies) => siteOf(copies).path);
  return buildingQueries(folder, paths, GROWTH);
}
