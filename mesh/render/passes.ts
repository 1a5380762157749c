import type { Mesh } from '../scene/mesh.js';
import { UNSEEN, type Finish } from './finishes.js';
import { Raster, type Brush, type Filter } from './raster.js';
import type { Prop, Stage } from './stage.js';
import { Surface } from './surface.js';
import type { View } from './view.js';

/** An alpha from here up counts as solid. */
const SOLID = 0.98;
/** How many see-through surfaces may lie one behind another. Any behind those are left out. */
const MOST_LAYERS = 4;
/** A layer must be this much farther than the one before, so that no surface is drawn twice. */
const BEHIND = 1 - 2e-5;

/** Decides what is drawn into each z-buffer. */
export class Passes {
  private readonly pointCount: number;

  constructor(
    private readonly stage: Stage,
    private readonly finishes: Map<Mesh, Finish>,
  ) {
    const clouds = stage.props.filter(({ mesh }) => mesh.kind === 'points');
    this.pointCount = clouds.reduce((sum, { mesh }) => sum + mesh.indices.length, 0);
  }

  /** All that hides what is behind it. */
  solid(view: View, props = this.stage.props): Raster {
    const raster = new Raster(this.stage, view);
    const surface = new Surface(this.stage, this.finishes, view, 1);
    const plain = this.brushFor(view);
    for (const prop of props) {
      const { alphaMode, material, opacity, hasHoles } = this.finishOf(prop);
      const least = alphaMode === 'mask' ? (material.alphaCutoff ?? 0.5) : SOLID;
      if (alphaMode !== 'opaque' && opacity < least) continue;
      const filter: Filter = (id, x, y, near) => surface.moveTo(id, x, y, near) >= least;
      raster.draw(prop, hasHoles ? { ...plain, filter } : plain);
    }
    return raster;
  }

  shadowCasters(view: View): Raster {
    const casters = this.stage.props.filter((it) => it.castsShadows && it.mesh.kind !== 'lines');
    return this.solid(view, casters);
  }

  /** What is in front of `solid` and lets it show, peeled layer by layer from the front. */
  *seeThrough(solid: Raster): Generator<Raster> {
    const { view } = solid;
    const props = this.stage.props.filter((prop) => this.finishOf(prop).alphaMode === 'blend');
    if (props.length === 0) return;
    const surface = new Surface(this.stage, this.finishes, view, 1);
    const layer = new Raster(this.stage, view);
    const before = new Float32Array(solid.nearness.length).fill(Infinity);
    let isEmpty: boolean;
    const brushOf = ({ hasHoles, material }: Finish): Brush => ({
      ...this.brushFor(view),
      culls: material.alphaMode !== undefined && !material.doubleSided,
      filter: (id, x, y, near) => {
        if (near >= before[y * view.width + x] * BEHIND) return false;
        if (hasHoles && surface.moveTo(id, x, y, near) < UNSEEN) return false;
        isEmpty = false;
        return true;
      },
    });
    for (let depth = 0; depth < MOST_LAYERS; depth++) {
      layer.nearness.set(solid.nearness);
      layer.ids.fill(0);
      isEmpty = true;
      for (const prop of props) layer.draw(prop, brushOf(this.finishOf(prop)));
      if (isEmpty) return;
      yield layer;
      before.set(layer.nearness);
    }
  }

  private finishOf({ mesh }: Prop): Finish {
    return this.finishes.get(mesh) as Finish;
  }

  /** Points are as wide as they must be to close up into surfaces, within reason. */
  private brushFor({ width, height }: View): Brush {
    const side = Math.min(width, height);
    const closing = (0.75 * side) / Math.sqrt(this.pointCount);
    return {
      pointRadius: Math.max(Math.min(closing, side / 90), side / 600, 0.75),
      lineRadius: Math.max(side / 450, 1),
    };
  }
}
