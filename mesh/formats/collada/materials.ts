import { quote } from '../../errors.js';
import { perElement, type XmlElement } from '../../io/xml-element.js';
import { clampUnit } from '../../scene/color.js';
import { createMaterial, type Material, type Rgb, type TextureSlot } from '../../scene/material.js';
import type { Mesh } from '../../scene/mesh.js';
import { memoize } from '../../scene/walk.js';
import { usesOf, type Binding, type MaterialUse } from './bindings.js';
import type { ColladaDocument } from './document.js';
import { metadataOf, nameOf } from './extras.js';
import type { UnboundMesh } from './geometry.js';
import { readFinite } from './numbers.js';
import { Textures, type Parameters } from './textures.js';

const SHADERS = ['phong', 'blinn', 'lambert', 'constant'];

/** Maps each colour, and its texture slot, to the element of a shader that holds it. */
export const COLOR_ELEMENTS = {
  emissive: 'emission',
  ambient: 'ambient',
  baseColor: 'diffuse',
  specular: 'specular',
} as const;

/** A material's effect, as far as `profile_COMMON` describes it. */
class Effect {
  readonly shader?: XmlElement;
  readonly parameters: Parameters = new Map();

  constructor(
    readonly element: XmlElement | undefined,
    instance: XmlElement | undefined,
  ) {
    const profile = element?.child('profile_COMMON');
    const technique = profile?.child('technique');
    this.shader = technique?.children.find(({ name }) => SHADERS.includes(name));
    for (const parameter of [element, profile, technique].flatMap(
      (it) => it?.all('newparam') ?? [],
    )) {
      this.parameters.set(parameter.attribute('sid') ?? '', parameter);
    }
    for (const parameter of instance?.all('setparam') ?? []) {
      this.parameters.set(parameter.attribute('ref') ?? '', parameter);
    }
  }

  /**
   * Reads one of the shader's colours or floats, whether it is given in place or by a parameter.
   */
  numbers(name: string): number[] {
    const field = this.shader?.child(name);
    const holder = this.parameters.get(field?.child('param')?.attribute('ref') ?? '\0') ?? field;
    const value = holder?.children.find((it) => /^(color|float[34]?)$/.test(it.name));
    return readFinite(value);
  }

  get transparency(): number | undefined {
    return this.numbers('transparency').at(0);
  }

  /** With `A_ONE` an alpha of 1 is opaque, and with `RGB_ZERO` black is. */
  get opaqueMode(): string {
    return this.shader?.child('transparent')?.attribute('opaque') ?? 'A_ONE';
  }

  opacity(inverted: boolean): number {
    const [r = 1, g = 1, b = 1, alpha = 1] = this.numbers('transparent');
    const { transparency: given, opaqueMode: mode } = this;
    const factor = given === undefined ? 1 : inverted ? 1 - given : given;
    const amount = factor * (mode.startsWith('RGB') ? 0.2126 * r + 0.7152 * g + 0.0722 * b : alpha);
    return clampUnit(Number((mode.endsWith('ZERO') ? 1 - amount : amount).toFixed(9)));
  }
}

export class Materials {
  private readonly textures: Textures;
  private readonly inverted: boolean;
  private readonly bound = memoize((_: UnboundMesh) => new Map<string, Mesh>());

  constructor(private readonly document: ColladaDocument) {
    this.textures = new Textures(document);
    this.inverted = this.isTransparencyInverted();
  }

  /** Returns the mesh with the materials that one instance binds. Equal bindings share a mesh. */
  bind(unbound: UnboundMesh, bindings: Binding[] | undefined): Mesh {
    if (!bindings && !unbound.symbols.some(Boolean) && !unbound.mesh.polygonMaterials)
      return unbound.mesh;
    const uses = usesOf(unbound.symbols, bindings);
    const key = JSON.stringify(uses);
    const known = this.bound(unbound).get(key);
    if (known) return known;

    const materials = uses.map((use) => this.materialFor(use, unbound.uvSetNumbers));
    const present = [...new Set(materials)].filter((material) => material !== undefined);
    const slots = materials.map((it) => (it ? present.indexOf(it) : present.length));
    const polygonMaterials = slots.every((slot, i) => slot === i)
      ? unbound.mesh.polygonMaterials
      : unbound.mesh.polygonMaterials?.map((symbol) => slots[symbol]);
    const mesh = { ...unbound.mesh, materials: present, polygonMaterials };
    this.bound(unbound).set(key, mesh);
    return mesh;
  }

  private materialFor({ target, sets }: MaterialUse, uvSetNumbers: number[]): Material | undefined {
    const { document } = this;
    const element = document.find('material', target);
    if (!element && target) {
      const { warnings } = document.context;
      warnings.add('MISSING_MATERIAL', `The material ${quote(target)} is used but not defined.`);
    }
    const numberOf = (name: string): number =>
      uvSetNumbers.indexOf(sets?.find((it) => it.name === name)?.set ?? NaN);
    return element && this.textures.uvBinder.bind(this.read(element), numberOf);
  }

  private readonly effectOf = perElement((material) => {
    const instance = material.child('instance_effect');
    return new Effect(this.document.find('effect', instance?.attribute('url')), instance);
  });

  private readonly read = perElement((element): Material => {
    const { warnings } = this.document.context;
    const material = createMaterial({ name: nameOf(element), metadata: metadataOf(element) });
    const effect = this.effectOf(element);
    const { shader } = effect;
    if (!shader) {
      warnings.add(
        'MISSING_MATERIAL',
        `The material ${quote(material.name)} has no common effect.`,
      );
      return material;
    }

    const maps = material.textures;
    const addTexture = (slot: TextureSlot, holder: XmlElement | undefined): void => {
      const source = holder?.child('texture');
      const texture = source && this.textures.read(source, effect.parameters);
      if (texture) maps[slot] = texture;
    };
    material.shading = shader.name === 'phong' || shader.name === 'blinn' ? 'phong' : 'lambert';
    for (const slot of Object.keys(COLOR_ELEMENTS) as (keyof typeof COLOR_ELEMENTS)[]) {
      addTexture(slot, shader.child(COLOR_ELEMENTS[slot]));
      const numbers = maps[slot] ? [1, 1, 1] : effect.numbers(COLOR_ELEMENTS[slot]);
      if (numbers.length >= 3) material[slot] = numbers.slice(0, 3).map(clampUnit) as Rgb;
    }
    if (shader.name === 'constant') {
      Object.assign(material, { unlit: true, baseColor: material.emissive, emissive: [0, 0, 0] });
      if (maps.emissive) maps.baseColor = maps.emissive;
      delete maps.emissive;
    }
    material.shininess = Math.max(effect.numbers('shininess').at(0) ?? 0, 0);
    material.doubleSided = /^\s*(1|true)\s*$/.test(
      effect.element?.descendant('double_sided')?.text ?? '',
    );
    const bump = effect.element?.descendant('bump');
    addTexture(bump?.attribute('bumptype') === 'NORMALMAP' ? 'normal' : 'bump', bump);

    const masked = shader.child('transparent', 'texture') !== undefined;
    const zeroIsOpaque = effect.opaqueMode.endsWith('ZERO');
    const stated = !zeroIsOpaque || (!masked && effect.numbers('transparent').length > 0);
    if (stated) material.opacity = effect.opacity(this.inverted);
    addTexture('opacity', shader.child('transparent'));
    const ownAlpha = maps.opacity?.image === maps.baseColor?.image;
    const lost =
      shader.child('reflective', 'texture') ?? (zeroIsOpaque && !ownAlpha && maps.opacity);
    if (lost) {
      warnings.add(
        'TEXTURES_DROPPED',
        `A reflection or inverse opacity texture of ${quote(material.name)} is left out.`,
      );
    }
    if (ownAlpha || zeroIsOpaque) delete maps.opacity;
    else if (maps.opacity && effect.opaqueMode === 'A_ONE') maps.opacity.channel = 3;
    return material;
  });

  /**
   * SketchUp before 7.1 wrote 0 for opaque. Other tools that do so are recognised by having no
   * opaque material.
   */
  private isTransparencyInverted(): boolean {
    const { root, context } = this.document;
    const tool = root.child('asset')?.descendant('authoring_tool')?.text ?? '';
    if (Number(/Google SketchUp (\d+\.\d)/.exec(tool)?.[1]) < 7.1) return true;
    const stated = this.document
      .library('library_materials', 'material')
      .map(this.effectOf)
      .filter((effect) => effect.opaqueMode.endsWith('ONE'))
      .map((effect) => effect.transparency);
    if (!stated.includes(0) || stated.includes(1) || stated.includes(undefined)) return false;
    context.warnings.add(
      'GUESSED',
      'No material would be solid and some would be invisible, so a transparency of 0 is taken as opaque.',
    );
    return true;
  }
}
