import { Field, Int, ObjectType } from 'type-graphql';

/** The counts that a whole model and each of its meshes both have. */
@ObjectType()
export abstract class ShapeCounts {
  @Field(() => Int, { description: 'Control points that something uses.' })
  vertexCount!: number;

  @Field(() => Int, { description: 'Faces of any size.' })
  polygonCount!: number;

  @Field(() => Int, { description: 'Once every polygon is cut into triangles.' })
  triangleCount!: number;

  @Field(() => Int, { description: 'Line segments.' })
  lineCount!: number;

  @Field(() => Int, { description: 'Points of a point cloud.' })
  pointCount!: number;

  @Field(() => Int, {
    description:
      'The sides of polygons, each once. Vertices at exactly the same place count as one.',
  })
  edgeCount!: number;

  @Field(() => Int, { description: 'Edges with a polygon on one side only.' })
  openEdgeCount!: number;

  @Field(() => Int, { description: 'Edges with more than two polygons.' })
  nonManifoldEdgeCount!: number;

  @Field(() => Int, { description: 'Edges between two polygons that face opposite ways.' })
  flippedEdgeCount!: number;

  @Field(() => Int, { description: 'Polygons with no area.' })
  zeroAreaCount!: number;
}
