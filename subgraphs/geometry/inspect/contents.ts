import { Field, Float, Int, ObjectType } from 'type-graphql';
import { enumOf } from '../enum-of.js';
import { CameraType, LayerMapping, LightType } from '../scene-enums.js';
import { ShapeCounts } from './shape-counts.js';

@ObjectType({ description: 'A transform, both whole and in parts. The parts leave out any shear.' })
class MeshTransform {
  @Field(() => [Float], { description: 'Sixteen numbers, column-major, as in glTF.' })
  matrix!: readonly number[];

  @Field(() => [Float], { description: 'x, y, z.' })
  translation!: number[];

  @Field(() => [Float], { description: 'A quaternion: x, y, z, w.' })
  rotation!: number[];

  @Field(() => [Float], { description: 'x, y, z. Negative where it mirrors.' })
  scale!: number[];
}

@ObjectType({
  description: 'A node of a model. One that is drawn in several places is listed once for each.',
})
export class MeshNode {
  @Field(() => Int, { description: 'Its place in `MeshReport.nodes`.' })
  index!: number;

  @Field(() => String, { description: 'Empty if it has none.' })
  name!: string;

  @Field(() => Int, { description: '0 for a root.' })
  depth!: number;

  @Field(() => Int, { nullable: true, description: 'Null for a root.' })
  parentIndex!: number | null;

  @Field(() => [Int], { description: 'Places in `MeshReport.nodes`.' })
  childIndices!: number[];

  @Field(() => [Int], { description: 'What it draws, as places in `MeshReport.meshes`.' })
  meshIndices!: number[];

  @Field(() => MeshTransform, { description: 'Relative to its parent.' })
  local!: MeshTransform;

  @Field(() => MeshTransform, { description: 'Relative to the whole model.' })
  world!: MeshTransform;

  @Field(() => Boolean, { description: 'If false, it and all below it are hidden.' })
  visible!: boolean;

  @Field(() => Boolean, { description: 'True unless the file says otherwise.' })
  castsShadows!: boolean;

  @Field(() => Boolean, { description: 'True unless the file says otherwise.' })
  receivesShadows!: boolean;

  @Field(() => CameraType, { nullable: true, description: 'The camera that it carries, if any.' })
  camera!: string | null;

  @Field(() => LightType, { nullable: true, description: 'The light that it carries, if any.' })
  light!: string | null;

  @Field(() => Int, { description: 'The joints of its skin; 0 if it has none.' })
  jointCount!: number;
}

const MeshLayerKind = enumOf('MeshLayerKind', 'What a layer of a mesh holds.', {
  NORMALS: ['normals', 'Normals.'],
  TANGENTS: ['tangents', 'Tangents.'],
  BINORMALS: ['binormals', 'Binormals.'],
  UVS: ['uvs', 'One set of texture coordinates.'],
  COLORS: ['colors', 'Vertex colours.'],
  SMOOTHING_GROUPS: ['smoothingGroups', 'Which polygons shade smoothly into each other.'],
  MATERIALS: ['materials', 'Which material each polygon has.'],
  OTHER: ['other', 'Joints, weights or custom data, told apart by name.'],
});

@ObjectType({ description: 'Values attached to a mesh.' })
class MeshLayer {
  @Field(() => MeshLayerKind, { description: 'What it holds.' })
  kind!: string;

  @Field(() => String, { nullable: true, description: 'Where the file gives one.' })
  name!: string | null;

  @Field(() => LayerMapping, { description: 'What it has one value, or one index, for.' })
  mapping!: string;

  @Field(() => Boolean, { description: 'Whether its values are shared through indices.' })
  indexed!: boolean;

  @Field(() => Int, { description: 'How many values it stores.' })
  valueCount!: number;
}

const MeshPartKind = enumOf('MeshPartKind', 'What a mesh is made of.', {
  POLYGONS: ['polygons', 'Triangles or larger polygons.'],
  LINES: ['lines', 'Line segments.'],
  POINTS: ['points', 'Points.'],
});

@ObjectType({
  description: 'One mesh of a model, counted once and on its own. In glTF, one primitive.',
})
export class MeshPart extends ShapeCounts {
  @Field(() => Int, { description: 'Its place in `MeshReport.meshes`.' })
  index!: number;

  @Field(() => String, { description: 'Empty if it has none.' })
  name!: string;

  @Field(() => MeshPartKind, { description: 'What it is made of.' })
  kind!: string;

  @Field(() => Int, { description: 'How many times it is drawn.' })
  instanceCount!: number;

  @Field(() => [MeshLayer], { description: 'What it has besides positions.' })
  layers!: MeshLayer[];

  @Field(() => [Int], { description: 'Places in `MeshReport.materials`.' })
  materialIndices!: number[];

  @Field(() => [String], { description: 'The name of each morph target, which may be empty.' })
  morphTargets!: string[];
}

@ObjectType({ description: 'An animation clip.' })
export class MeshAnimation {
  @Field(() => String, { description: 'Empty if it has none.' })
  name!: string;

  @Field(() => Float, { description: 'The time of its last keyframe, in seconds.' })
  duration!: number;

  @Field(() => Int, { description: 'One for each property of each node that it moves.' })
  channelCount!: number;

  @Field(() => Int, { description: 'In all its channels together.' })
  keyframeCount!: number;

  @Field(() => Int, { description: 'How many nodes it moves.' })
  nodeCount!: number;

  @Field(() => [String], {
    description: 'Any of `translation`, `rotation`, `scale` and `weights`.',
  })
  properties!: string[];
}
