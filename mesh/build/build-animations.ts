import { decompose, eulerRotation, type Quaternion, type Vector3 } from '../geometry/matrix.js';
import type { AnimationChannel, SceneNode } from '../scene/scene.js';
import {
  toRadians,
  type EulerOrder,
  type KeyframeDesign,
  type TrackDesign,
  type TransformDesign,
} from './design.js';

/**
 * A player interpolates rotations the short way round, so a wider turn is cut into steps of this
 * size.
 */
const STEP_DEGREES = 30;

/** Returns the rotation as a unit quaternion. */
export function quaternionOf(
  { rotation = [0, 0, 0, 1], eulerDegrees }: TransformDesign,
  order?: EulerOrder,
): Quaternion {
  if (eulerDegrees) {
    return decompose(eulerRotation(eulerDegrees.map(toRadians) as Vector3, order)).rotation;
  }
  const length = Math.hypot(...rotation);
  return rotation.map((part) => part / length) as Quaternion;
}

/** Makes one channel for each property that some keyframe of the track sets. */
export function buildChannels(
  { keyframes, interpolation = 'linear' }: TrackDesign,
  node: SceneNode,
  order?: EulerOrder,
): AnimationChannel[] {
  const given = keyframes.filter((it) => it.rotation ?? it.eulerDegrees);
  const turns = interpolation === 'linear' ? given.flatMap(withSteps) : given;
  const moves = keyframes.filter((it) => it.translation);
  const scalings = keyframes.filter((it) => it.scale);

  const channel = (
    property: AnimationChannel['property'],
    keys: KeyframeDesign[],
    values: number[],
  ): AnimationChannel => ({
    node,
    property,
    interpolation,
    times: Float32Array.from(keys, ({ time }) => time),
    values: Float32Array.from(values),
  });
  return [
    channel(
      'translation',
      moves,
      moves.flatMap((it) => it.translation ?? []),
    ),
    channel('rotation', turns, alignSigns(turns.map((it) => quaternionOf(it, order))).flat()),
    channel(
      'scale',
      scalings,
      scalings.flatMap((it) => it.scale ?? []),
    ),
  ].filter(({ times }) => times.length > 0);
}

/**
 * Returns a keyframe, preceded by any extra ones needed to turn through its Euler angles as
 * written.
 */
function withSteps(key: KeyframeDesign, index: number, all: KeyframeDesign[]): KeyframeDesign[] {
  const before = all[index - 1] as KeyframeDesign | undefined;
  const [from, to] = [before?.eulerDegrees, key.eulerDegrees];
  if (!before || !from || !to) return [key];
  const steps = Math.ceil(Math.max(...to.map((it, i) => Math.abs(it - from[i]))) / STEP_DEGREES);
  const keys: KeyframeDesign[] = [];
  for (let step = 1, last = Math.fround(before.time); step < steps; step++) {
    const time = Math.fround(before.time + ((key.time - before.time) * step) / steps);
    if (time <= last || time >= Math.fround(key.time)) continue;
    keys.push({ time, eulerDegrees: from.map((it, i) => it + ((to[i] - it) * step) / steps) });
    last = time;
  }
  return [...keys, key];
}

/**
 * q and -q are the same rotation, but a player that blends components needs the nearer of the two.
 */
function alignSigns(quaternions: number[][]): number[][] {
  for (let i = 1; i < quaternions.length; i++) {
    const dot = quaternions[i].reduce((sum, part, k) => sum + part * quaternions[i - 1][k], 0);
    if (dot < 0) quaternions[i] = quaternions[i].map((part) => -part);
  }
  return quaternions;
}
