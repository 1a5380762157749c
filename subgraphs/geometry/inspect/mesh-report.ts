import { Field, Float, Int, ObjectType } from 'type-graphql';
import { MeshFormatEnum } from '../../../platform/graph/index.js';
import { enumOf } from '../enum-of.js';
import { MeshMaterial, MeshTexture } from './appearance.js';
import { MeshAnimation, MeshNode, MeshPart } from './contents.js';
import { ShapeCounts } from './shape-counts.js';

@ObjectType({ description: 'A box along the axes.' })
export class Bounds {
  @Field(() => [Float], { description: 'The least x, y and z.' })
  min!: number[];

  @Field(() => [Float], { description: 'The greatest x, y and z.' })
  max!: number[];
}

const FindingSeverity = enumOf(
  'FindingSeverity',
  'How grave a finding of the Khronos validator is.',
  {
    ERROR: ['error', 'The file breaks the specification.'],
    WARNING: ['warning', 'It is valid, but viewers may differ on it.'],
    INFO: ['info', 'Worth knowing, such as an unused object.'],
    HINT: ['hint', 'A way to do better.'],
  },
);

@ObjectType({ description: 'One finding of the Khronos validator.' })
class GltfFinding {
  @Field(() => FindingSeverity, { description: 'How grave it is.' })
  severity!: string;

  @Field(() => String, { description: "The validator's own, such as `ACCESSOR_MIN_MISMATCH`." })
  code!: string;

  @Field(() => String, { description: "The validator's own." })
  message!: string;

  @Field(() => String, {
    nullable: true,
    description: 'A JSON pointer to the place in the file, where there is one.',
  })
  pointer!: string | null;
}

@ObjectType({ description: 'What the Khronos validator makes of a glTF file.' })
class GltfValidation {
  @Field(() => String, { description: "The validator's version." })
  validatorVersion!: string;

  @Field(() => Int, { description: '0 if the file is valid.' })
  errorCount!: number;

  @Field(() => Int, { description: 'Findings that are warnings.' })
  warningCount!: number;

  @Field(() => [GltfFinding], { description: 'The gravest 200, gravest first.' })
  findings!: GltfFinding[];

  @Field(() => Boolean, { description: 'Whether there are more findings than are listed.' })
  truncated!: boolean;
}

@ObjectType({ description: 'What the options `simplify` and `maxPoints` did.' })
class MeshSimplification {
  @Field(() => Int, { description: 'How many triangles there were before.' })
  sourceTriangleCount!: number;

  @Field(() => Int, {
    nullable: true,
    description: 'How many points of a cloud there were before. Null if the job did not record it.',
  })
  sourcePointCount?: number;

  @Field(() => Float, {
    description:
      "In metres: how far the surface moved, by meshoptimizer's estimate, or at most how far a dropped point lies from a kept one.",
  })
  error!: number;
}

@ObjectType({
  description:
    'A model, measured in world space before any animation, with instances counted: metres and Y up, where the file says what it uses.',
})
export class MeshReport extends ShapeCounts {
  @Field(() => MeshFormatEnum, { description: 'The format of the model that is described.' })
  format!: string;

  @Field(() => Boolean, {
    description:
      'True if the source names no unit or up axis, so that lengths are its own numbers.',
  })
  unitless!: boolean;

  @Field(() => Float, { description: 'Of all its triangles.' })
  surfaceArea!: number;

  @Field(() => Float, { nullable: true, description: 'Null unless watertight.' })
  volume!: number | null;

  @Field(() => Boolean, {
    description: 'Whether it has polygons, and no edge that is open, non-manifold or flipped.',
  })
  watertight!: boolean;

  @Field(() => Bounds, { nullable: true, description: 'Of its polygons, lines and points.' })
  bounds!: Bounds | null;

  @Field(() => Int, { description: 'All of them, listed or not.' })
  nodeCount!: number;

  @Field(() => Int, { description: 'All of them, listed or not.' })
  meshCount!: number;

  @Field(() => Int, { description: 'All of them, listed or not.' })
  materialCount!: number;

  @Field(() => Int, { description: 'All of them, listed or not.' })
  textureCount!: number;

  @Field(() => Int, { description: 'All of them, listed or not.' })
  animationCount!: number;

  @Field(() => [MeshNode], { description: 'The node tree, depth first.' })
  nodes!: MeshNode[];

  @Field(() => [MeshPart], { description: 'Each mesh once, however often it is drawn.' })
  meshes!: MeshPart[];

  @Field(() => [MeshMaterial], { description: 'Those that its meshes use.' })
  materials!: MeshMaterial[];

  @Field(() => [MeshTexture], { description: 'Those that its materials use, and that were found.' })
  textures!: MeshTexture[];

  @Field(() => [MeshAnimation], { description: 'Its clips.' })
  animations!: MeshAnimation[];

  @Field(() => Boolean, {
    description:
      'Whether a list was cut short, so that an index may lie past its end. `inspectMesh` lists 10,000 of each kind, and other jobs 250.',
  })
  truncated!: boolean;

  @Field(() => [String], {
    description: 'Files that the model names but did not come with, as it spells them.',
  })
  missingCompanions!: string[];

  @Field(() => GltfValidation, {
    nullable: true,
    description: 'Only from `inspectMesh`, and only for glTF and GLB.',
  })
  validation!: GltfValidation | null;

  @Field(() => MeshSimplification, {
    nullable: true,
    description: 'Null unless the job simplified or thinned it.',
  })
  simplification?: MeshSimplification;
}
