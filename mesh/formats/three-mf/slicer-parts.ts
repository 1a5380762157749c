// A slicer saves the shapes that steer it as ordinary triangles, and says what each is for in a
// file of its own. PrusaSlicer marks ranges of an object's triangles, and Bambu Studio and
// OrcaSlicer mark its components.
import { MeshError } from '../../errors.js';
import { unifyVertices } from '../../geometry/vertices.js';
import type { XmlElement } from '../../io/xml-element.js';
import { parseXml } from '../../io/xml-parser.js';
import { readText } from '../../io/text.js';
import { selectPolygons } from '../../scene/layers.js';
import { countPolygons, type Mesh, sequence } from '../../scene/mesh.js';
import { createNode, type SceneNode } from '../../scene/scene.js';
import type { Package } from './package.js';

type Role = 'negative part' | 'modifier' | 'support blocker' | 'support enforcer';

/** A part with no role is printed. */
export interface SlicerPart {
  node: SceneNode;
  role?: Role;
}

const SETTINGS_FILES = ['Metadata/Slic3r_PE_model.config', 'Metadata/model_settings.config'];

const ROLES = new Map<string | undefined, Role>([
  ['NegativeVolume', 'negative part'],
  ['negative_part', 'negative part'],
  ['ParameterModifier', 'modifier'],
  ['modifier_part', 'modifier'],
  ['SupportBlocker', 'support blocker'],
  ['support_blocker', 'support blocker'],
  ['SupportEnforcer', 'support enforcer'],
  ['support_enforcer', 'support enforcer'],
]);

/** Returns the `<part>` or `<volume>` elements of each object that has one which is not printed. */
export function readSlicerSettings(archive: Package): Map<number | undefined, XmlElement[]> {
  const { context } = archive;
  const objects = SETTINGS_FILES.flatMap((name) => {
    const file = archive.find(name);
    if (!file || !/negative|modifier|blocker|enforcer/i.test(readText(file.bytes))) return [];
    try {
      return parseXml(file.bytes, { ...context, format: `3MF part "${name}"` }).all('object');
    } catch (error) {
      if (!(error instanceof MeshError)) throw error;
      context.warnings.add('GUESSED', `${error.message} Every part is taken to be solid.`);
      return [];
    }
  });
  return new Map(
    objects
      .map((it) => [it.number('id'), it.all('part').concat(it.all('volume'))] as const)
      .filter(([, marks]) => marks.some(roleOf)),
  );
}

/** Components may share an object, so a mark in the same place in the list is tried first. */
export function markComponents(
  components: XmlElement[],
  nodes: SceneNode[],
  marks: XmlElement[],
): SlicerPart[] {
  const byId = new Map(marks.map((mark) => [mark.number('id'), mark]));
  return nodes.map((node, i) => {
    const id = components[i].number('objectid');
    const mark = marks.at(i)?.number('id') === id ? marks[i] : byId.get(id);
    node.name ||= (mark && settingOf(mark, 'name')) ?? '';
    return { node, role: mark && roleOf(mark) };
  });
}

/** Splits a mesh into its volumes. Triangles that are in none come first, and are printed. */
export function splitVolumes(mesh: Mesh, marks: XmlElement[]): SlicerPart[] {
  const all = sequence(countPolygons(mesh));
  const isTaken = new Uint8Array(all.length);
  const partOf = (triangles: Uint32Array, name = mesh.name, role?: Role): SlicerPart[] => {
    const own = triangles.filter((triangle) => !isTaken[triangle]);
    if (own.length === 0) return [];
    for (const triangle of own) isTaken[triangle] = 1;
    const meshes = [{ ...unifyVertices(selectPolygons(mesh, own)), name }];
    return [{ node: createNode({ name, meshes }), role }];
  };
  const volumes = marks.flatMap((mark) => {
    const range = all.subarray(mark.number('firstid') ?? 0, (mark.number('lastid') ?? -1) + 1);
    return partOf(range, settingOf(mark, 'name'), roleOf(mark));
  });
  return [...partOf(all), ...volumes];
}

function roleOf(mark: XmlElement): Role | undefined {
  const type = mark.attribute('subtype') ?? settingOf(mark, 'volume_type');
  // Slic3r had only modifiers, and PrusaSlicer still writes their flag.
  return ROLES.get(type) ?? (settingOf(mark, 'modifier') === '1' ? 'modifier' : undefined);
}

function settingOf(mark: XmlElement, key: string): string | undefined {
  return mark
    .all('metadata')
    .find((it) => it.attribute('key') === key)
    ?.attribute('value');
}
