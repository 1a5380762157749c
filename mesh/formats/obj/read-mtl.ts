// https://paulbourke.net/dataformats/mtl/, with the usual additions for PBR.
import { quote } from '../../errors.js';
import type { MeshFile } from '../../io/files.js';
import { clampUnit } from '../../scene/color.js';
import {
  createMaterial,
  roughnessOf,
  type Material,
  type Rgb,
  type Texture,
  type TextureSlot,
} from '../../scene/material.js';
import type { ListContext, ReadContext, Reference } from '../format.js';
import { listTiles, loadTiledImage } from '../udim.js';
import { readName, scanLines } from './lines.js';

/** This lists the statements for each slot. The first is the one that we write. */
export const MAP_KEYWORDS: Partial<Record<TextureSlot, string[]>> = {
  baseColor: ['map_Kd'],
  opacity: ['map_d', 'map_opacity'],
  ambient: ['map_Ka'],
  specular: ['map_Ks'],
  shininess: ['map_Ns'],
  emissive: ['map_Ke', 'map_emissive'],
  bump: ['map_Bump', 'bump'],
  normal: ['norm', 'map_Kn', 'map_normal'],
  metallic: ['map_Pm'],
  roughness: ['map_Pr'],
  occlusion: ['map_ao'],
};
const SLOTS = new Map(
  Object.entries(MAP_KEYWORDS).flatMap(([slot, keywords]) =>
    keywords.map((keyword) => [keyword.toLowerCase(), slot as TextureSlot] as const),
  ),
);

/** These statements name a texture for which we have no slot. */
const OTHER_MAP = /^(map_|disp$|decal$|refl$)/;

/**
 * This gives the most arguments that each texture option takes. Past the first, only numbers count.
 */
const OPTIONS = new Map(
  Object.entries({
    blendu: 1,
    blendv: 1,
    bm: 1,
    boost: 1,
    cc: 1,
    clamp: 1,
    colorspace: 1,
    imfchan: 1,
    mm: 2,
    o: 3,
    s: 3,
    t: 3,
    texres: 1,
    type: 1,
  }),
);

type Statements = Map<string, string>;

/**
 * Returns the materials of a library by name. Each loads its textures only if the model uses it.
 */
export function readMtl(file: MeshFile, context: ReadContext): Map<string, () => Material> {
  const scanner = scanLines(file.bytes, 'MTL');
  const materials = new Map<string, () => Material>();
  const all: Statements[] = [];
  let statements: Statements = new Map();
  while (scanner.skipWhitespace() >= 0) {
    const keyword = scanner.word().toLowerCase();
    const rest = readName(scanner);
    if (keyword === 'newmtl') {
      const own = (statements = new Map<string, string>());
      let material: Material | undefined;
      all.push(own);
      materials.set(rest, () => (material ??= toMaterial(rest, own, file.name, context)));
    } else {
      statements.set(keyword, rest);
    }
  }
  mendTransparency(all, file.name, context);
  return materials;
}

/**
 * `Tr` is transparency, but some exporters write `Tr 1` for an opaque material. Nobody puts a
 * picture on an invisible one, so that shows which the library means.
 */
function mendTransparency(all: Statements[], library: string, { warnings }: ReadContext): void {
  const clear = all.filter(
    (it) => !it.has('d') && toNumber(it.get('tr')?.split(/[ #]/)[0] ?? '') >= 1,
  );
  if (!clear.some((it) => it.get('map_kd'))) return;
  for (const statements of clear) statements.delete('tr');
  warnings.add(
    'REPAIRED',
    `In ${quote(library)}, "Tr 1" would hide a textured material, so it is taken to mean opaque.`,
  );
}

/** Lists the textures of every material in a library, whether or not a model uses it. */
export function listTextures(file: MeshFile, context: ListContext): Reference[] {
  const scanner = scanLines(file.bytes, 'MTL');
  const references: Reference[] = [];
  while (scanner.skipWhitespace() >= 0) {
    const [keyword, text] = [scanner.word().toLowerCase(), readName(scanner)];
    if (SLOTS.has(keyword) || OTHER_MAP.test(keyword)) {
      references.push(...listTiles({ paths: parseMap(text).paths }, context, file.name));
    }
  }
  return references;
}

function toNumber(word: string): number {
  return word ? Number(word.replace(/,$/, '').replace(',', '.')) : NaN;
}

function toMaterial(
  name: string,
  statements: Statements,
  from: string,
  context: ReadContext,
): Material {
  const numbers = (keyword: string): number[] | undefined => {
    const text = statements.get(keyword);
    if (text === undefined) return undefined;
    const found = text
      .replace(/#.*|^(-halo|xyz) /gi, '')
      .trim()
      .split(' ')
      .map(toNumber);
    if (found.every(Number.isFinite)) return found;
    context.warnings.add(
      'UNSUPPORTED_CONTENT',
      `In the material ${quote(name)}, ${quote(`${keyword} ${text}`)} was ignored.`,
    );
    return undefined;
  };
  const number = (keyword: string): number | undefined => numbers(keyword)?.[0];
  const color = (keyword: string): Rgb | undefined => {
    const [red, green = red, blue = red] = numbers(keyword) ?? [];
    return red === undefined ? undefined : [red, green, blue];
  };

  const material = createMaterial({ name });
  for (const [keyword, text] of statements) {
    const slot = SLOTS.get(keyword);
    if (slot && text) readTexture(material, slot, text, from, context);
    else if (text && OTHER_MAP.test(keyword)) {
      context.warnings.add(
        'UNSUPPORTED_CONTENT',
        `The ${quote(keyword)} texture of ${quote(name)} is not read.`,
      );
    }
  }
  const { textures } = material;
  // Exporters write black beside a map to mean "see the map", and black would blot it out.
  const beside = (texture: Texture | undefined, given: Rgb | undefined, usual: number): Rgb =>
    texture && !given?.some(Boolean) ? [1, 1, 1] : (given ?? [usual, usual, usual]);
  material.baseColor = beside(textures.baseColor, color('kd'), 0.8);
  material.emissive = beside(textures.emissive, color('ke'), 0);
  material.specular = beside(textures.specular, color('ks'), 0);
  material.ambient = color('ka') ?? [0, 0, 0];
  material.shininess = number('ns') ?? 0;
  material.opacity = clampUnit(number('d') ?? 1 - (number('tr') ?? 0));
  if (textures.opacity && material.opacity === 0) material.opacity = 1;
  material.shading = material.specular.some(Boolean) && number('illum') !== 1 ? 'phong' : 'lambert';

  const [metallic, roughness] = [number('pm'), number('pr')];
  if ((metallic ?? roughness ?? textures.metallic ?? textures.roughness) !== undefined) {
    material.metallic = clampUnit(metallic ?? (textures.metallic ? 1 : 0));
    material.roughness = clampUnit(roughness ?? (textures.roughness ? 1 : roughnessOf(material)));
    material.shading = 'pbr';
  }
  return material;
}

function readTexture(
  material: Material,
  slot: TextureSlot,
  text: string,
  from: string,
  context: ReadContext,
): void {
  const { options, paths } = parseMap(text);
  const reference = context.companions.find(paths[0], from) ? paths[0] : paths[1];
  const image = loadTiledImage(reference, context, from);
  if (!image) return;

  const texture: Texture = { image };
  const pair = (option: string, usual: number): [number, number] => {
    const [u, v] = [0, 1].map((i) => toNumber(options.get(option)?.[i] ?? ''));
    return [Number.isFinite(u) ? u : usual, Number.isFinite(v) ? v : usual];
  };
  const [offset, scale] = [pair('-o', 0), pair('-s', 1)];
  if (offset.some(Boolean) || scale.some((part) => part !== 1))
    texture.transform = { offset, scale, rotation: 0 };
  if (options.get('-clamp')?.[0].toLowerCase() === 'on') texture.wrapU = texture.wrapV = 'clamp';
  const channel = ['r', 'g', 'b', 'm'].indexOf(options.get('-imfchan')?.[0].toLowerCase() ?? '');
  if (channel >= 0) texture.channel = channel as Texture['channel'];
  if (slot === 'bump' || slot === 'normal') material.normalScale = pair('-bm', 1)[0];
  material.textures[slot] = texture;
}

/**
 * Returns the options of a texture's statement, and the two ways to read the file's name after
 * them.
 */
function parseMap(text: string): { options: Map<string, string[]>; paths: [string, string] } {
  const words = text.split(' ');
  const options = new Map<string, string[]>();
  for (
    let most;
    words.length > 2 &&
    words[0][0] === '-' &&
    (most = OPTIONS.get(words[0].slice(1).toLowerCase()));
  ) {
    let count = 1;
    while (count < most && count + 2 < words.length && Number.isFinite(toNumber(words[count + 1])))
      count++;
    const [option, ...values] = words.splice(0, count + 1);
    options.set(option.toLowerCase(), values);
  }
  // Some exporters put the options last, and a comment may follow without a space.
  const full = words.join(' ');
  return { options, paths: [full, full.replace(/(?<=\.\w{3,4}) (-[a-z]+ |#).*/i, '')] };
}
