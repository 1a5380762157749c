import { Field, Float, InputType } from 'type-graphql';
import type {
  CameraDesign,
  ClipDesign,
  LightDesign,
  NodeDesign,
  TrackDesign,
} from '../../../mesh/design.js';
import { enumOf } from '../enum-of.js';
import { CameraType, LightType } from '../scene-enums.js';

const EulerOrder = enumOf(
  'EulerOrder',
  'The order of turns about the fixed axes. three.js spells each order backwards.',
  {
    XYZ: ['XYZ', 'About X, then Y, then Z.'],
    XZY: ['XZY', 'About X, then Z, then Y.'],
    YXZ: ['YXZ', 'About Y, then X, then Z.'],
    YZX: ['YZX', 'About Y, then Z, then X.'],
    ZXY: ['ZXY', 'About Z, then X, then Y.'],
    ZYX: ['ZYX', 'About Z, then Y, then X.'],
  },
);

const KeyframeInterpolation = enumOf('KeyframeInterpolation', 'What happens between keyframes.', {
  LINEAR: ['linear', 'A steady change.'],
  STEP: ['step', 'Nothing, until the next one.'],
});

@InputType()
abstract class TransformInput {
  @Field(() => [Float], { nullable: true, description: 'x, y, z.' })
  translation?: number[];

  @Field(() => [Float], { nullable: true, description: 'A quaternion: x, y, z, w.' })
  rotation?: number[];

  @Field(() => [Float], {
    nullable: true,
    description: "In place of `rotation`: degrees about x, y and z, in the node's `eulerOrder`.",
  })
  eulerDegrees?: number[];

  @Field(() => [Float], { nullable: true, description: 'x, y, z.' })
  scale?: number[];
}

@InputType({ description: "A camera, which looks down its node's -Z with +Y up." })
class CameraInput {
  @Field(() => CameraType, { nullable: true, description: '`PERSPECTIVE` if left out.' })
  type?: CameraDesign['type'];

  @Field(() => Float, { nullable: true, description: 'For `PERSPECTIVE`; 45 if left out.' })
  verticalFovDegrees?: number;

  @Field(() => Float, {
    nullable: true,
    description: 'How much an `ORTHOGRAPHIC` camera sees, from bottom to top.',
  })
  height?: number;

  @Field(() => Float, {
    nullable: true,
    description: "Width over height. Left out, it is the viewer's, or 1 if `ORTHOGRAPHIC`.",
  })
  aspectRatio?: number;

  @Field(() => Float, {
    nullable: true,
    description: 'The nearest distance that it sees; 0.1 if left out.',
  })
  near?: number;

  @Field(() => Float, { nullable: true, description: 'The farthest distance that it sees.' })
  far?: number;
}

@InputType({ description: 'A light.' })
class LightInput {
  @Field(() => LightType, { description: 'How it shines.' })
  type!: LightDesign['type'];

  @Field(() => [Float], {
    nullable: true,
    description: 'Linear red, green and blue, from 0 to 1; white if left out.',
  })
  color?: number[];

  @Field(() => Float, {
    nullable: true,
    description: 'In candela, or lux if `DIRECTIONAL`; 1 if left out.',
  })
  intensity?: number;

  @Field(() => Float, {
    nullable: true,
    description: 'How far a `POINT` or a `SPOT` reaches; without end if left out.',
  })
  range?: number;

  @Field(() => Float, {
    nullable: true,
    description: "From a `SPOT`'s axis to where it starts to fade; 0 if left out.",
  })
  innerConeDegrees?: number;

  @Field(() => Float, {
    nullable: true,
    description: "From a `SPOT`'s axis to where it ends, up to 90; 45 if left out.",
  })
  outerConeDegrees?: number;
}

@InputType({
  description: 'A node, placed within its parent: scaled, then rotated, then translated.',
})
export class SceneNodeInput extends TransformInput implements NodeDesign {
  @Field(() => String, { nullable: true, description: 'What animations call it.' })
  key?: string;

  @Field(() => String, {
    nullable: true,
    description: 'Its name in the file; the key if left out.',
  })
  name?: string;

  @Field(() => EulerOrder, {
    nullable: true,
    description: 'For its own `eulerDegrees` and those of its keyframes; `XYZ` if left out.',
  })
  eulerOrder?: NodeDesign['eulerOrder'];

  @Field(() => [String], { nullable: true, description: 'The meshes that it draws.' })
  meshKeys?: string[];

  @Field(() => CameraInput, { nullable: true, description: 'A camera that it carries.' })
  camera?: CameraInput;

  @Field(() => LightInput, { nullable: true, description: 'A light that it carries.' })
  light?: LightInput;

  @Field(() => Boolean, { nullable: true, description: 'False hides it and all below it.' })
  visible?: boolean;

  @Field(() => Boolean, {
    nullable: true,
    description: 'True if left out. glTF keeps it in `extras`.',
  })
  castsShadows?: boolean;

  @Field(() => Boolean, {
    nullable: true,
    description: 'True if left out. glTF keeps it in `extras`.',
  })
  receivesShadows?: boolean;

  @Field(() => [SceneNodeInput], { nullable: true, description: 'Up to 100 levels deep.' })
  children?: SceneNodeInput[];
}

@InputType({
  description:
    'Where a node is at one time. Give only what changes. Euler angles are followed as written, so 0 to 360 is a full turn.',
})
class KeyframeInput extends TransformInput {
  @Field(() => Float, { description: 'In seconds, and later than the keyframe before.' })
  time!: number;
}

@InputType({ description: 'The keyframes of one node.' })
class AnimationTrackInput {
  @Field(() => String, { description: "The node's key or, if `nodes` is left out, the mesh's." })
  nodeKey!: string;

  @Field(() => KeyframeInterpolation, { nullable: true, description: '`LINEAR` if left out.' })
  interpolation?: TrackDesign['interpolation'];

  @Field(() => [KeyframeInput], { description: 'In order of time.' })
  keyframes!: KeyframeInput[];
}

@InputType({ description: 'A named animation.' })
export class AnimationClipInput implements ClipDesign {
  @Field(() => String, { description: 'What a player lists it as.' })
  name!: string;

  @Field(() => [AnimationTrackInput], { description: 'What moves.' })
  tracks!: AnimationTrackInput[];
}
