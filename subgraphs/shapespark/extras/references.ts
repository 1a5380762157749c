// Finds and checks the places where extras name a file or a part of the model.
import type { Layer, Path } from './layer.js';
import { type Extras, type MaterialPicker, type Trigger, TriggerType } from './model.js';

const textureKeys = [
  'baseColorTexture',
  'roughnessTexture',
  'metallicTexture',
  'bumpTexture',
] as const;

export interface FileReference {
  reference: string;
  isImage: boolean;
  path: Path;
  /** Rewrites the reference in the extras that it was found in. */
  pointAt(file: string): void;
}

export interface ModelNames {
  materials: ReadonlySet<string>;
  objects: ReadonlySet<string>;
  /** Shapespark will find these lights in the model file itself. */
  lights: ReadonlySet<string>;
}

export function texturesOf({ materials = [], sky }: Extras): [{ fileName?: string }, Path][] {
  const textures: ReturnType<typeof texturesOf> = [];
  materials.forEach((material, i) => {
    for (const key of textureKeys)
      if (material[key]) textures.push([material[key], ['materials', i, key]]);
  });
  if (sky?.texture) textures.push([sky.texture, ['sky', 'texture']]);
  return textures;
}

/** Shapespark's manual has one `trigger`, and its example a list of `triggers`. */
export function triggersOf(
  { trigger, triggers = [] }: MaterialPicker,
  path: Path,
): [Trigger, Path][] {
  const listed = triggers.map((each, i): [Trigger, Path] => [each, [...path, 'triggers', i]]);
  return trigger ? [[trigger, [...path, 'trigger']], ...listed] : listed;
}

export function filesOf(extras: Extras): FileReference[] {
  const files: FileReference[] = [];
  const add = <Key extends string>(holder: { [K in Key]?: string }, key: Key, path: Path): void => {
    const reference = holder[key];
    if (reference === undefined) return;
    const pointAt = (file: string): void => void (holder[key] = file);
    files.push({ reference, isImage: key === 'fileName', path: [...path, key], pointAt });
  };
  for (const [texture, path] of texturesOf(extras)) add(texture, 'fileName', path);
  extras.lights?.forEach((light, i) => add(light, 'photometricProfile', ['lights', i]));
  return files;
}

/**
 * An accented letter can be one character or two, which look alike but do not match at Shapespark.
 * This gives each name that differs from one of `known` only in that way the model's own spelling.
 */
export function respell({ materials, lights, materialPickers }: Extras, known: string[]): void {
  const spellings = new Map(known.map((name) => [name.normalize(), name]));
  const exact = new Set(known);
  const mend = <Key extends string>(holder: { [K in Key]?: string }, key: Key): void => {
    const name = holder[key];
    if (name && !exact.has(name)) holder[key] = spellings.get(name.normalize()) ?? name;
  };
  for (const item of [...(materials ?? []), ...(lights ?? [])]) mend(item, 'name');
  for (const picker of materialPickers ?? []) {
    for (const swap of picker.options?.flat() ?? []) {
      mend(swap, 'toReplace');
      mend(swap, 'toUse');
    }
    for (const [trigger] of triggersOf(picker, [])) mend(trigger, 'nodeType');
  }
}

/**
 * Shapespark silently ignores a name that matches nothing, so each is checked against the model.
 */
export function checkModelNames(layer: Layer, model: ModelNames): void {
  const { materials, lights, materialPickers } = layer.extras;
  const material = (name: string | undefined, path: Path): void => {
    if (name === undefined || model.materials.has(name)) return;
    const sentence = `The model has no material "${name}"${hintFor(name, model.materials)}`;
    layer.problem('UNKNOWN_MATERIAL', path, sentence);
  };
  materials?.forEach(({ name }, i) => material(name, ['materials', i, 'name']));

  lights?.forEach(({ name = '', instances }, i) => {
    if (!instances || !model.lights.has(name)) return;
    layer.ignored(['lights', i, 'instances'], 'the light is in the model, which places it');
  });

  materialPickers?.forEach((picker, i) => {
    const path = ['materialPickers', i];
    picker.options?.forEach((option, o) =>
      option.forEach((swap, s) => {
        material(swap.toReplace, [...path, 'options', o, s, 'toReplace']);
        material(swap.toUse, [...path, 'options', o, s, 'toUse']);
      }),
    );
    for (const [{ type, nodeType }, at] of triggersOf(picker, path)) {
      if (type !== TriggerType.NODE || !nodeType || model.objects.has(nodeType)) continue;
      const sentence = `The model has no object "${nodeType}"${hintFor(nodeType, model.objects)}`;
      layer.problem('UNKNOWN_OBJECT', [...at, 'nodeType'], sentence);
    }
  });
}

const MAX_HINTS = 8;
/** A model's names are searched once for each mistake, so a huge one is searched only in part. */
const MAX_SEARCHED = 2000;

function hintFor(name: string, known: ReadonlySet<string>): string {
  const fold = (text: string): string =>
    text
      .normalize('NFKD')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, '');
  const names: string[] = [];
  for (const each of known) if (each && names.push(each) === MAX_SEARCHED) break;
  const alike = names.find((each) => fold(each) === fold(name));
  const shown = (alike ? [alike] : names.slice(0, MAX_HINTS)).map((each) => `"${each}"`);
  const more = !alike && names.length > MAX_HINTS ? ' and more' : '';
  return shown.length > 0 ? `, but has ${shown.join(', ')}${more}` : '';
}
