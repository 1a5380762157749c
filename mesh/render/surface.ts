import type { Mesh } from '../scene/mesh.js';
import { dot, Facet, normalize } from './facet.js';
import type { Appearance, TextureMap } from './appearances.js';
import type { RenderScene } from './drawables.js';
import type { View } from './view.js';

/** Evaluates the material, the textures and the vertex colours at one point. */
export class Surface {
  readonly facet: Facet;
  appearance!: Appearance;
  /** Linear red, green and blue, and alpha. */
  readonly color = new Float64Array(4);
  readonly emission = new Float64Array(3);
  readonly normal = new Float64Array(3);
  /** This is false for a line or a point that has no normal. */
  hasNormal = false;
  metallic = 0;
  roughness = 1;
  skyVisibility = 1;

  private mesh?: Mesh;
  private readonly texel = new Float32Array(4);
  private readonly tangent = new Float64Array(3);
  private readonly binormal = new Float64Array(3);

  constructor(
    scene: RenderScene,
    private readonly appearances: Map<Mesh, Appearance>,
    view: View,
    private readonly samplesPerPixel: number,
  ) {
    this.facet = new Facet(scene, view);
  }

  get isLitFace(): boolean {
    return this.facet.drawable.mesh.kind === 'polygons' && !this.appearance.material.unlit;
  }

  /** Moves to a sample, computes only `color`, and returns its alpha. */
  moveTo(id: number, x: number, y: number, inverseDepth: number): number {
    const { facet, color } = this;
    facet.moveTo(id, x, y, inverseDepth);
    const { mesh } = facet.drawable;
    if (mesh !== this.mesh)
      this.appearance = this.appearances.get((this.mesh = mesh)) as Appearance;
    const { material, maps, opacity, hasVaryingAlpha } = this.appearance;

    for (let i = 0; i < 3; i++) color[i] = material.baseColor[i];
    color[3] = 1;
    if (mesh.colors)
      for (let i = 0; i < 4; i++) color[i] *= facet.interpolate(mesh.colors.values, 4, i);
    if (maps.baseColor) {
      const texel = this.sample(maps.baseColor, true);
      for (let i = 0; i < 4; i++) color[i] *= texel[i];
    }
    if (maps.opacity) color[3] *= this.level(maps.opacity, maps.opacity.mipmap.hasAlpha ? 3 : 1);
    return (color[3] = hasVaryingAlpha ? color[3] * opacity : opacity);
  }

  /** Computes the remaining properties at the current sample. */
  complete(): void {
    const { facet, normal, emission, appearance } = this;
    const { material, maps } = appearance;
    const { normals, kind } = facet.drawable.mesh;
    const isFace = kind === 'polygons';
    if (normals) facet.interpolateNormal(normals.values, normal);
    const seenSide = isFace ? dot(normal, facet.normal) : -dot(normal, facet.position);
    const isGiven = !!normals && normalize(normal, seenSide < 0 ? -1 : 1);
    if (!isGiven) for (let i = 0; i < 3; i++) normal[i] = facet.normal[i];
    this.hasNormal = isFace || isGiven;
    if (maps.normal && isFace) this.applyNormalMap(maps.normal, material.normalScale);

    this.metallic = appearance.metallic * (maps.metallic ? this.level(maps.metallic, 1) : 1);
    this.roughness = appearance.roughness * (maps.roughness ? this.level(maps.roughness, 1) : 1);
    this.skyVisibility = maps.occlusion
      ? 1 + material.occlusionStrength * (this.level(maps.occlusion, 0) - 1)
      : 1;
    const glow = maps.emissive && this.sample(maps.emissive, true);
    for (let i = 0; i < 3; i++) {
      emission[i] = material.emissive[i] * material.emissiveStrength * (glow ? glow[i] : 1);
    }
  }

  private level(map: TextureMap, defaultChannel: number): number {
    return this.sample(map, false)[map.texture.channel ?? defaultChannel];
  }

  private sample({ texture, mipmap, uvs }: TextureMap, isColor: boolean): Float32Array {
    const { facet } = this;
    let u = facet.interpolate(uvs, 2, 0);
    let v = facet.interpolate(uvs, 2, 1);
    let footprint = (Math.abs(this.uvArea(uvs)) * this.samplesPerPixel) / facet.screenArea;
    if (texture.transform) {
      const { offset, scale, rotation } = texture.transform;
      const across = u * scale[0];
      u = offset[0] + Math.cos(rotation) * across - Math.sin(rotation) * v * scale[1];
      v = offset[1] + Math.sin(rotation) * across + Math.cos(rotation) * v * scale[1];
      footprint *= Math.abs(scale[0] * scale[1]);
    }
    mipmap.sample(u, v, footprint, texture, isColor, this.texel);
    return this.texel;
  }

  /** Returns the change in u (part 0) or v (part 1) from the first corner to another. */
  private uvDelta(uvs: Float32Array, corner: number, part: number): number {
    const { vertices } = this.facet;
    return uvs[vertices[corner] * 2 + part] - uvs[vertices[0] * 2 + part];
  }

  private uvArea(uvs: Float32Array): number {
    return (
      this.uvDelta(uvs, 1, 0) * this.uvDelta(uvs, 2, 1) -
      this.uvDelta(uvs, 2, 0) * this.uvDelta(uvs, 1, 1)
    );
  }

  /** Applies a normal map, along the directions in which u and v run over the triangle. */
  private applyNormalMap(map: TextureMap, strength: number): void {
    const { tangent, binormal, normal } = this;
    const { sides } = this.facet;
    const { uvs } = map;
    for (let i = 0; i < 3; i++) {
      tangent[i] = sides[i] * this.uvDelta(uvs, 2, 1) - sides[i + 3] * this.uvDelta(uvs, 1, 1);
      binormal[i] = sides[i + 3] * this.uvDelta(uvs, 1, 0) - sides[i] * this.uvDelta(uvs, 2, 0);
    }
    const length = Math.sign(this.uvArea(uvs)) * strength;
    if (!normalize(tangent, length) || !normalize(binormal, length)) return;
    const texel = this.sample(map, false);
    for (let i = 0; i < 3; i++) {
      normal[i] =
        tangent[i] * (texel[0] - 0.5) +
        binormal[i] * (texel[1] - 0.5) +
        normal[i] * Math.max(texel[2] - 0.5, 0.05);
    }
    normalize(normal);
  }
}
