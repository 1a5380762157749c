// A UDIM texture has one image for each whole square of UV space. No format that we write has such
// tiles, so a material that uses them becomes one material for each tile.
// https://openusd.org/release/spec_usdpreviewsurface.html#texture-reader
import type { Warnings } from '../checks/warnings.js';
import { quote } from '../errors.js';
import { loadImage } from '../images/load-image.js';
import { spellingsOf } from '../io/companions.js';
import { cornerIndices, groupByMaterial } from '../scene/layers.js';
import type { Image, Material, Texture } from '../scene/material.js';
import { countPolygons, type Mesh, polygonStart } from '../scene/mesh.js';
import type { Scene } from '../scene/scene.js';
import { listImages, listTextures, mapMeshes, memoize } from '../scene/walk.js';
import type { ListContext, ReadContext, Reference } from './format.js';

/** Tiles are numbered from 0 here, in rows of ten. UDIM calls the first 1001. */
const COLUMNS = 10;
const ROWS = 100;
const FIRST_UDIM = 1001;
/** A corner may lie this far outside its face's tile. */
const MARGIN = 0.001;
const NO_MATERIAL = 0xffffffff;

/** Mari, Blender and Mudbox count columns and rows from 1, and ZBrush, as `<u>`, from 0. */
const TOKEN = /<udim>|%\(udim\)d|<uvtile>|<[uv]>/gi;
/** Some exporters name the first tile in place of the set. */
const FIRST_TILE = /(?<=[._-])1001(?=\.\w+$)/;

interface TileSet {
  /** The set has a token in its name. Without one it may be an ordinary image. */
  isCertain: boolean;
  has(tile: number): boolean;
  load(tile: number): Image | undefined;
}

/** Holds the images that stand for a set of tiles until `spreadTiles` replaces them. */
const tileSets = new WeakMap<Image, TileSet>();

/** Works like `loadImage`. A reader that uses it must pass its scene through `spreadTiles`. */
export function loadTiledImage(
  reference: string,
  context: ReadContext,
  from = context.name,
): Image | undefined {
  const pattern = patternOf(reference);
  const image = pattern
    ? { name: pattern, mediaType: '', bytes: new Uint8Array() }
    : loadImage(reference, context, from);
  if (!image || !(pattern ?? FIRST_TILE.test(reference))) return image;
  const tiles = pattern ?? reference.replace(FIRST_TILE, '<UDIM>');
  tileSets.set(image, {
    isCertain: !!pattern,
    has: memoize((tile) => !!context.companions.find(pathOf(tiles, tile), from)),
    load: (tile) => loadImage(pathOf(tiles, tile), context, from),
  });
  return image;
}

/** Gives each face the tiles that it lies on. Its UVs stay as they are, since each image repeats. */
export function spreadTiles(scene: Scene, { warnings }: ReadContext): Scene {
  if (!listImages(scene).some((image) => tileSets.has(image))) return scene;
  const materialsOf = memoize((material: Material) =>
    memoize((tile: number) => onTile(material, tile)),
  );

  return mapMeshes(scene, (mesh) => {
    const textures = mesh.materials.flatMap(listTextures);
    if (!textures.some(({ image }) => tileSets.has(image))) return mesh;
    const materials: Material[] = [];
    const slots = new Uint32Array(countPolygons(mesh)).fill(NO_MATERIAL);
    for (const [slot, polygons] of groupByMaterial(mesh)) {
      const material = mesh.materials.at(slot);
      if (!material) continue;
      const tiles = tilesOf(mesh, polygons, material, warnings) ?? new Map([[-1, polygons]]);
      for (const [tile, own] of tiles) {
        const added = materials.push(tile < 0 ? material : materialsOf(material)(tile)) - 1;
        for (const polygon of own) slots[polygon] = added;
      }
    }
    return {
      ...mesh,
      materials,
      polygonMaterials: slots.map((it) => Math.min(it, materials.length)),
    };
  });
}

/** Groups polygons by tile. Returns undefined if their material turns out to have no tiles. */
function tilesOf(
  mesh: Mesh,
  polygons: Uint32Array,
  material: Material,
  warnings: Warnings,
): Map<number, number[]> | undefined {
  const textures = listTextures(material).filter(({ image }) => tileSets.has(image));
  if (textures.length === 0) return undefined;
  const sets = textures.flatMap(({ image }) => tileSets.get(image) ?? []);
  const { tiles, isTidy } = groupByTile(mesh, polygons, textures[0]);
  const isCertain = sets.some((set) => set.isCertain);
  const used = [...tiles.keys()];
  const isLikely = (): boolean =>
    isTidy && used.some(Boolean) && used.every((tile) => sets.every((set) => set.has(tile)));
  if (!isCertain && !isLikely()) return undefined;
  warnings.add(
    isCertain ? 'REPAIRED' : 'GUESSED',
    `The material ${quote(material.name)} has UDIM tiles, and became one material for each.`,
  );
  return tiles;
}

/** Replaces a reference to a set by its tiles, up to the first empty row after any is found. */
export function listTiles(
  reference: Reference,
  { companions, name }: ListContext,
  from = name,
): Reference[] {
  const patterns = reference.paths.flatMap((path) => patternOf(path) ?? []);
  const found: Reference[] = [];
  for (let row = 0; patterns.length > 0 && row < (found.length > 0 ? ROWS : COLUMNS); row++) {
    const tiles = Array.from({ length: COLUMNS }, (_, column) => ({
      paths: patterns.map((pattern) => pathOf(pattern, row * COLUMNS + column)),
    })).filter(({ paths }) => paths.some((path) => companions.find(path, from)));
    if (tiles.length === 0 && found.length > 0) break;
    found.push(...tiles);
  }
  return found.length > 0 ? found : [reference];
}

function patternOf(reference: string): string | undefined {
  return [...spellingsOf(reference)].find((path) => path.search(TOKEN) >= 0);
}

function pathOf(pattern: string, tile: number): string {
  const [u, v] = [tile % COLUMNS, Math.floor(tile / COLUMNS)];
  const places: Record<string, number | undefined> = {
    '<u>': u,
    '<v>': v,
    '<U>': u + 1,
    '<V>': v + 1,
  };
  return pattern.replace(TOKEN, (token) =>
    /uvtile/i.test(token) ? `u${u + 1}_v${v + 1}` : String(places[token] ?? FIRST_UDIM + tile),
  );
}

/** A face belongs to the tile under its middle. `isTidy` says that none reaches outside its tile. */
function groupByTile(
  mesh: Mesh,
  polygons: Uint32Array,
  { uvSet = 0 }: Texture,
): { tiles: Map<number, number[]>; isTidy: boolean } {
  const layer = mesh.uvSets.at(uvSet);
  const corners = layer && cornerIndices(mesh, layer);
  const tiles = new Map<number, number[]>();
  let isTidy = true;
  const placeOf = (polygon: number, axis: number, count: number): number => {
    if (!corners) return 0;
    let [low, high] = [Infinity, -Infinity];
    for (let at = polygonStart(mesh, polygon); at < polygonStart(mesh, polygon + 1); at++) {
      const value = layer.values[corners[at] * 2 + axis];
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    const place = Math.min(Math.max(Math.ceil((low + high) / 2) - 1 || 0, 0), count - 1);
    isTidy &&= low >= place - MARGIN && high <= place + 1 + MARGIN;
    return place;
  };
  for (const polygon of polygons) {
    const tile = placeOf(polygon, 0, COLUMNS) + placeOf(polygon, 1, ROWS) * COLUMNS;
    if (!tiles.get(tile)?.push(polygon)) tiles.set(tile, [polygon]);
  }
  return { tiles, isTidy };
}

function onTile(material: Material, tile: number): Material {
  const textures = Object.entries(material.textures).flatMap(([slot, texture]) => {
    const set = tileSets.get(texture.image);
    if (!set) return [[slot, texture] as const];
    const image = set.load(tile);
    return image
      ? [[slot, { ...texture, image, wrapU: undefined, wrapV: undefined }] as const]
      : [];
  });
  const name = `${material.name}.${FIRST_UDIM + tile}`;
  return { ...material, name, textures: Object.fromEntries(textures) };
}
