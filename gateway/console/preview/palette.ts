// Colours and hides a view's elements on the GPU. A view is a few merged meshes, so each vertex looks
// up its feature id in a texture that has one texel for each element.
import {
  Color,
  DataTexture,
  type Material,
  SRGBColorSpace,
  type WebGLProgramParametersWithUniforms,
} from 'three';
import type { Look, Paint } from './paint.js';

const WIDTH = 1024;
const SELECTED = '#12b5a5';

/** A texel's alpha holds one of these, and its other channels hold the tint. */
export const modes = { hidden: 0, ghost: 1, own: 2, tinted: 3, selected: 4 };

function texelOf(look: Look, tinted = modes.tinted): number[] {
  if (look === 'own' || look === 'ghost' || look === 'hidden') return [0, 0, 0, modes[look]];
  const hex = new Color(look).getHex();
  return [hex >> 16, (hex >> 8) & 255, hex & 255, tinted];
}

export class Palette {
  readonly texture: DataTexture;
  private readonly texels: Uint8Array;

  constructor(private readonly count: number) {
    const height = Math.floor(count / WIDTH) + 1;
    this.texels = new Uint8Array(WIDTH * height * 4);
    this.texture = new DataTexture(this.texels, WIDTH, height);
    this.texture.colorSpace = SRGBColorSpace;
  }

  set({ rest, groups = [], only, selected = [] }: Paint): void {
    const all = Array.from({ length: this.count }, (_, id) => id);
    this.fill(all, texelOf(rest));
    for (const { ids, look } of groups) this.fill(ids, texelOf(look));
    const kept = new Set(only ?? all);
    const others = all.filter((id) => !kept.has(id));
    this.fill(others, texelOf('hidden'));
    this.fill(selected, texelOf(SELECTED, modes.selected));
    this.texture.needsUpdate = true;
  }

  modeOf(featureId: number | undefined): number {
    return featureId === undefined ? modes.own : this.texels[featureId * 4 + 3];
  }

  has(mode: number): boolean {
    return this.texels.some((value, index) => index % 4 === 3 && value === mode);
  }

  /** Makes a material draw only the elements whose mode lies in a range, with their tints. */
  govern<M extends Material>(material: M, from: number, to: number): M {
    material.customProgramCacheKey = (): string => `${from}-${to}`;
    material.onBeforeCompile = (shader: WebGLProgramParametersWithUniforms): void => {
      shader.uniforms.palette = { value: this.texture };
      shader.vertexShader = `
        uniform sampler2D palette;
        attribute float featureId;
        varying vec4 tint;
        ${shader.vertexShader.replace(/}\s*$/, '')}
          int id = int(featureId + 0.5);
          vec4 texel = texelFetch(palette, ivec2(id % ${WIDTH}, id / ${WIDTH}), 0);
          int mode = int(texel.a * 255.0 + 0.5);
          tint = vec4(texel.rgb, mode >= ${modes.tinted} ? 1.0 : 0.0);
          if (mode < ${from} || mode > ${to}) gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
        }`;
      shader.fragmentShader = `varying vec4 tint;\n${shader.fragmentShader}`.replace(
        '#include <color_fragment>',
        `$&
        diffuseColor.rgb = mix(diffuseColor.rgb, tint.rgb, tint.a);
        ${from === modes.own ? 'diffuseColor.a = max(diffuseColor.a, 0.9 * tint.a);' : ''}`,
      );
    };
    return material;
  }

  private fill(ids: number[], texel: number[]): void {
    for (const id of ids) if (id < this.count) this.texels.set(texel, id * 4);
  }
}
