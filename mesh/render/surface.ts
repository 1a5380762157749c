import type { Mesh } from '../scene/mesh.js';
import { dot, Facet, normalize } from './facet.js';
import type { Finish, Map2d } from './finishes.js';
import type { Stage } from './stage.js';
import type { View } from './view.js';

/** What the material, the textures and the vertex colours come to at one place. */
export class Surface {
  readonly facet: Facet;
  finish!: Finish;
  /** Linear red, green and blue, and alpha. */
  readonly color = new Float64Array(4);
  readonly emission = new Float64Array(3);
  readonly normal = new Float64Array(3);
  /** False for a line, or a point that comes with none. */
  hasNormal = false;
  metallic = 0;
  roughness = 1;
  openness = 1;

  private mesh?: Mesh;
  private readonly texel = new Float32Array(4);
  private readonly tangent = new Float64Array(3);
  private readonly binormal = new Float64Array(3);

  constructor(
    stage: Stage,
    private readonly finishes: Map<Mesh, Finish>,
    view: View,
    private readonly samplesPerPixel: number,
  ) {
    this.facet = new Facet(stage, view);
  }

  get isLitFace(): boolean {
    return this.facet.prop.mesh.kind === 'polygons' && !this.finish.material.unlit;
  }

  /** Works out only `color`, and returns its alpha. */
  moveTo(id: number, x: number, y: number, nearness: number): number {
    const { facet, color } = this;
    facet.moveTo(id, x, y, nearness);
    const { mesh } = facet.prop;
    if (mesh !== this.mesh) this.finish = this.finishes.get((this.mesh = mesh)) as Finish;
    const { material, maps, opacity, hasHoles } = this.finish;

    for (let i = 0; i < 3; i++) color[i] = material.baseColor[i];
    color[3] = 1;
    if (mesh.colors) for (let i = 0; i < 4; i++) color[i] *= facet.blend(mesh.colors.values, 4, i);
    if (maps.baseColor) {
      const texel = this.sample(maps.baseColor, true);
      for (let i = 0; i < 4; i++) color[i] *= texel[i];
    }
    if (maps.opacity)
      color[3] *= this.level(maps.opacity, maps.opacity.mipmap.isSeeThrough ? 3 : 1);
    return (color[3] = hasHoles ? color[3] * opacity : opacity);
  }

  /** Works out the rest, for the place that it was last moved to. */
  complete(): void {
    const { facet, normal, emission, finish } = this;
    const { material, maps } = finish;
    const { normals, kind } = facet.prop.mesh;
    const isFace = kind === 'polygons';
    if (normals) facet.blendNormal(normals.values, normal);
    const seenSide = isFace ? dot(normal, facet.normal) : -dot(normal, facet.position);
    const isGiven = !!normals && normalize(normal, seenSide < 0 ? -1 : 1);
    if (!isGiven) for (let i = 0; i < 3; i++) normal[i] = facet.normal[i];
    this.hasNormal = isFace || isGiven;
    if (maps.normal && isFace) this.bend(maps.normal, material.normalScale);

    this.metallic = finish.metallic * (maps.metallic ? this.level(maps.metallic, 1) : 1);
    this.roughness = finish.roughness * (maps.roughness ? this.level(maps.roughness, 1) : 1);
    this.openness = maps.occlusion
      ? 1 + material.occlusionStrength * (this.level(maps.occlusion, 0) - 1)
      : 1;
    const glow = maps.emissive && this.sample(maps.emissive, true);
    for (let i = 0; i < 3; i++) {
      emission[i] = material.emissive[i] * material.emissiveStrength * (glow ? glow[i] : 1);
    }
  }

  private level(map: Map2d, usualChannel: number): number {
    return this.sample(map, false)[map.texture.channel ?? usualChannel];
  }

  private sample({ texture, mipmap, uvs }: Map2d, isColor: boolean): Float32Array {
    const { facet } = this;
    let u = facet.blend(uvs, 2, 0);
    let v = facet.blend(uvs, 2, 1);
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

  /** How far u (part 0) or v (part 1) runs from the first corner to another. */
  private run(uvs: Float32Array, corner: number, part: number): number {
    const { vertices } = this.facet;
    return uvs[vertices[corner] * 2 + part] - uvs[vertices[0] * 2 + part];
  }

  private uvArea(uvs: Float32Array): number {
    return this.run(uvs, 1, 0) * this.run(uvs, 2, 1) - this.run(uvs, 2, 0) * this.run(uvs, 1, 1);
  }

  /** Applies a normal map, along the directions in which u and v run over the triangle. */
  private bend(map: Map2d, strength: number): void {
    const { tangent, binormal, normal } = this;
    const { sides } = this.facet;
    const { uvs } = map;
    for (let i = 0; i < 3; i++) {
      tangent[i] = sides[i] * this.run(uvs, 2, 1) - sides[i + 3] * this.run(uvs, 1, 1);
      binormal[i] = sides[i + 3] * this.run(uvs, 1, 0) - sides[i] * this.run(uvs, 2, 0);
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
