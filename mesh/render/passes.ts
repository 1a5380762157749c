import type { Mesh } from '../scene/mesh.js';
import { MIN_ALPHA, type Appearance } from './appearances.js';
import { Raster, type DrawOptions, type Filter } from './raster.js';
import type { Drawable, RenderScene } from './drawables.js';
import { Surface } from './surface.js';
import type { View } from './view.js';

/** A surface with at least this alpha is drawn as opaque. */
const OPAQUE_ALPHA = 0.98;
/** At most this many transparent surfaces are drawn behind one another. */
const MAX_LAYERS = 4;
/** A layer must be this much farther than the one before, so that no surface is drawn twice. */
const BEHIND = 1 - 2e-5;

/** Decides what is drawn into each z-buffer. */
export class Passes {
  private readonly pointCount: number;

  constructor(
    private readonly scene: RenderScene,
    private readonly appearances: Map<Mesh, Appearance>,
  ) {
    const clouds = scene.drawables.filter(({ mesh }) => mesh.kind === 'points');
    this.pointCount = clouds.reduce((sum, { mesh }) => sum + mesh.indices.length, 0);
  }

  /** Draws everything that hides what is behind it. */
  solid(view: View, drawables = this.scene.drawables): Raster {
    const raster = new Raster(this.scene, view);
    const surface = new Surface(this.scene, this.appearances, view, 1);
    const plain = this.drawOptionsFor(view);
    for (const drawable of drawables) {
      const { alphaMode, material, opacity, hasVaryingAlpha } = this.appearanceOf(drawable);
      const least = alphaMode === 'mask' ? (material.alphaCutoff ?? 0.5) : OPAQUE_ALPHA;
      if (alphaMode !== 'opaque' && opacity < least) continue;
      const filter: Filter = (id, x, y, near) => surface.moveTo(id, x, y, near) >= least;
      raster.draw(drawable, hasVaryingAlpha ? { ...plain, filter } : plain);
    }
    return raster;
  }

  shadowCasters(view: View): Raster {
    const casters = this.scene.drawables.filter(
      (it) => it.castsShadows && it.mesh.kind !== 'lines',
    );
    return this.solid(view, casters);
  }

  /** Yields the transparent layers in front of `solid`, by depth peeling from the front. */
  *transparentLayers(solid: Raster): Generator<Raster> {
    const { view } = solid;
    const drawables = this.scene.drawables.filter(
      (drawable) => this.appearanceOf(drawable).alphaMode === 'blend',
    );
    if (drawables.length === 0) return;
    const surface = new Surface(this.scene, this.appearances, view, 1);
    const layer = new Raster(this.scene, view);
    const before = new Float32Array(solid.inverseDepth.length).fill(Infinity);
    let isEmpty: boolean;
    const optionsOf = ({ hasVaryingAlpha, material }: Appearance): DrawOptions => ({
      ...this.drawOptionsFor(view),
      culls: material.alphaMode !== undefined && !material.doubleSided,
      filter: (id, x, y, near) => {
        if (near >= before[y * view.width + x] * BEHIND) return false;
        if (hasVaryingAlpha && surface.moveTo(id, x, y, near) < MIN_ALPHA) return false;
        isEmpty = false;
        return true;
      },
    });
    for (let depth = 0; depth < MAX_LAYERS; depth++) {
      layer.inverseDepth.set(solid.inverseDepth);
      layer.ids.fill(0);
      isEmpty = true;
      for (const drawable of drawables)
        layer.draw(drawable, optionsOf(this.appearanceOf(drawable)));
      if (isEmpty) return;
      yield layer;
      before.set(layer.inverseDepth);
    }
  }

  private appearanceOf({ mesh }: Drawable): Appearance {
    return this.appearances.get(mesh) as Appearance;
  }

  /** Points are drawn wide enough to merge into surfaces, up to a limit. */
  private drawOptionsFor({ width, height }: View): DrawOptions {
    const side = Math.min(width, height);
    const closing = (0.75 * side) / Math.sqrt(this.pointCount);
    return {
      pointRadius: Math.max(Math.min(closing, side / 90), side / 600, 0.75),
      lineRadius: Math.max(side / 450, 1),
    };
  }
}
