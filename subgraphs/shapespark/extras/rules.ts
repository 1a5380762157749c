import type { Layer, Path } from './layer.js';
import { type Extras, type Light, type LightType, type TriggerType, ViewMode } from './model.js';
import { texturesOf, triggersOf } from './references.js';

interface Kind {
  /** Messages call the kind by this label. */
  label: string;
  needs: string[];
  /** These keys have an effect only on other kinds. */
  ignores: string[];
}

const upAngles = ['minUpAngle', 'maxUpAngle'];
const viewKinds: Record<ViewMode, Kind> = {
  fps: {
    label: 'an fps view',
    needs: ['position'],
    ignores: ['target', 'distance', 'maxDistance', ...upAngles],
  },
  top: { label: 'a top view', needs: ['target', 'distance'], ignores: ['position', ...upAngles] },
  orbit: { label: 'an orbit view', needs: ['target', 'distance'], ignores: ['position'] },
};

/**
 * For a light, `needs` applies to each instance. Shapespark's own examples give instances more keys
 * than these.
 */
const lightKinds: Record<LightType, Kind> = {
  sun: {
    label: 'a sun',
    needs: ['rotation'],
    ignores: ['angle', 'photometricProfile', 'width', 'height'],
  },
  spot: { label: 'a spot light', needs: ['position', 'rotation'], ignores: ['width', 'height'] },
  point: { label: 'a point light', needs: ['position'], ignores: ['angle', 'width', 'height'] },
  area: {
    label: 'an area light',
    needs: ['position', 'rotation'],
    ignores: ['angle', 'photometricProfile', 'size'],
  },
};

const triggerKinds: Record<TriggerType, Kind> = {
  node: {
    label: 'a node trigger',
    needs: ['nodeType'],
    ignores: ['position', 'radius', 'height', 'text'],
  },
  sphere: { label: 'a sphere trigger', needs: ['position'], ignores: ['nodeType', 'height'] },
  sprite: { label: 'a sprite trigger', needs: ['position'], ignores: ['nodeType', 'radius'] },
};

/**
 * Notes what a layer lacks or repeats. `below` is what it will be laid over. Until the model has
 * been read that is undefined, and any light may turn out to be one of the model's.
 */
export function checkRules(layer: Layer, below?: Extras): void {
  const { materials, lights, panoramas, bake } = layer.extras;
  checkNames(layer, 'materials', materials);
  checkNames(layer, 'lights', lights);
  checkNames(layer, 'panoramas', panoramas);
  for (const [texture, path] of texturesOf(layer.extras)) need(layer, texture, path, ['fileName']);
  if (bake) need(layer, bake, ['bake'], ['quality']);
  checkViews(layer);
  checkCamera(layer, below);
  checkPickers(layer);

  const known = new Map(below?.lights?.map((light) => [light.name, light]));
  lights?.forEach((light, i) => {
    const whole = { ...known.get(light.name), ...light };
    if (below && light.name !== undefined) {
      need(layer, whole, ['lights', i], ['type', 'instances'], 'a light that the model lacks');
    }
    checkLight(layer, light, whole, ['lights', i]);
  });
}

function checkNames(layer: Layer, list: string, items: { name?: string }[] = []): void {
  const seen = new Set<string | undefined>();
  items.forEach((item, i) => {
    need(layer, item, [list, i], ['name']);
    if (item.name !== undefined && seen.has(item.name)) {
      layer.problem('DUPLICATE_NAME', [list, i, 'name'], `"${item.name}" is listed twice`);
    }
    seen.add(item.name);
  });
}

function checkViews(layer: Layer): void {
  layer.extras.views?.forEach((view, i) => {
    const path = ['views', i];
    need(layer, view, path, ['rotation']);
    if (layer.isValid([...path, 'mode'])) {
      checkKind(layer, view, path, viewKinds[view.mode ?? ViewMode.FPS]);
    }
    if ((view.minUpAngle ?? -90) > (view.maxUpAngle ?? 90)) {
      layer.problem('INVALID_VALUE', [...path, 'minUpAngle'], 'Expected at most maxUpAngle');
    }
  });
}

function checkCamera(layer: Layer, below?: Extras): void {
  const { camera = {}, views = below?.views } = layer.extras;
  if (camera.exposure && (camera.autoExposure ?? below?.camera?.autoExposure)) {
    layer.ignored(['camera', 'exposure'], 'autoExposure is on');
  }
  for (const key of ['position', 'rotation'] as const) {
    if (camera[key] && views?.length)
      layer.ignored(['camera', key], 'the first view places the camera');
  }
}

function checkLight(layer: Layer, light: Light, whole: Light, path: Path): void {
  if (!whole.type) return;
  const kind = lightKinds[whole.type];
  checkKind(layer, light, path, { ...kind, needs: [] });
  whole.instances?.forEach((instance, i) =>
    need(layer, instance, [...path, 'instances', i], kind.needs, kind.label),
  );
}

function checkPickers(layer: Layer): void {
  layer.extras.materialPickers?.forEach((picker, i) => {
    const path = ['materialPickers', i];
    need(layer, picker, path, ['name', 'options']);
    picker.options?.forEach((option, o) =>
      option.forEach((swap, s) =>
        need(layer, swap, [...path, 'options', o, s], ['toReplace', 'toUse']),
      ),
    );
    const triggers = triggersOf(picker, path);
    if (triggers.length === 0 && layer.isValid([...path, 'trigger'])) {
      layer.problem('MISSING_SETTING', [...path, 'triggers'], 'A picker needs a trigger');
    }
    for (const [trigger, at] of triggers) {
      need(layer, trigger, at, ['type']);
      if (trigger.type) checkKind(layer, trigger, at, triggerKinds[trigger.type]);
    }
  });
}

function checkKind(layer: Layer, item: object, path: Path, { label, needs, ignores }: Kind): void {
  need(layer, item, path, needs, label);
  for (const key of ignores) if (key in item) layer.ignored([...path, key], `${label} has none`);
}

function need(layer: Layer, item: object, path: Path, keys: string[], label?: string): void {
  for (const key of keys.filter((needed) => !(needed in item))) {
    layer.problem(
      'MISSING_SETTING',
      [...path, key],
      `It is required${label ? ` for ${label}` : ''}`,
    );
  }
}
