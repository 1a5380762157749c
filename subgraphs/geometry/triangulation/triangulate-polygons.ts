import { setImmediate as nextTurn } from 'node:timers/promises';
import { Ctx, Field, Float, InputType, Int, Mutation, ObjectType, Resolver } from 'type-graphql';
import {
  checkPolygons,
  type PolygonsDesign,
  triangulatePolygons,
  type Triangulation,
} from '../../../mesh/design.js';
import { UserError } from '../../../platform/errors/errors.js';
import {
  type Context,
  Input,
  Payload,
  Requires,
  TakesBulk,
} from '../../../platform/graph/index.js';
import { withSignal } from '../../../platform/runtime/abort.js';
import { rejectProblems } from '../build/reject-problems.js';

/** This limits the control points, and also the indices of all polygons together. */
const MAX_ITEMS = 100_000;
const MAX_SECONDS = 10;
/**
 * Cutting a tangled polygon can take the cube of its size. Up to this sum of cubes, a few
 * milliseconds at worst, the server does it; more goes to a mesh process.
 */
const MAX_WORK_IN_SERVER = 500_000;

@InputType({ description: 'Polygons to cut into triangles.' })
class TriangulatePolygonsInput implements PolygonsDesign {
  @Field(() => [[Float]], { description: 'Each is x, y, z. At most 100,000.' })
  controlPoints!: number[][];

  @Field(() => [[Int]], {
    description:
      'Each is three or more zero-based indices, and may be concave. At most 100,000 indices in all.',
  })
  polygons!: number[][];

  @Field(() => Boolean, { nullable: true, description: 'True gives the face normals too.' })
  normals?: boolean | null;
}

@ObjectType({ description: 'The triangles of some polygons.' })
class TriangulatePolygonsPayload extends Payload {
  @Field(() => [[Int]], {
    nullable: true,
    description:
      'Each is three indices of control points, wound like its polygon. A polygon of n corners gives n - 2. Null if refused.',
  })
  triangles?: number[][];

  @Field(() => [Int], {
    nullable: true,
    description: 'For each triangle, the index of its polygon. Null if refused.',
  })
  polygonIndices?: number[];

  @Field(() => [[Float]], {
    nullable: true,
    description:
      "Each triangle's normal as x, y, z, if asked for: of length 1, or 0 where the polygon has no area.",
  })
  normals?: number[][];
}

@Resolver()
export class TriangulationResolver {
  @Mutation(() => TriangulatePolygonsPayload, {
    nullable: true,
    description: `Cuts polygons into triangles and answers with them, with no job or file. It gives up after ${MAX_SECONDS} seconds; \`buildMesh\` takes larger work.`,
  })
  @Requires('CONVERT')
  @TakesBulk()
  async triangulatePolygons(
    @Input(() => TriangulatePolygonsInput) input: TriangulatePolygonsInput,
    @Ctx() context: Context,
  ): Promise<TriangulatePolygonsPayload> {
    const { controlPoints, polygons } = input;
    // One request may repeat this mutation under many aliases, so others get a turn before each.
    await nextTurn();
    checkSize(controlPoints.length, 'control points', 'controlPoints');
    checkSize(sumOver(polygons, 1), 'indices', 'polygons');
    rejectProblems(checkPolygons(input));
    const normals = input.normals ?? false;
    return sumOver(polygons, 3) <= MAX_WORK_IN_SERVER
      ? triangulatePolygons(input, normals)
      : inPool(context, { controlPoints, polygons, normals });
  }
}

function sumOver(polygons: number[][], power: number): number {
  return polygons.reduce((sum, { length }) => sum + length ** power, 0);
}

function checkSize(count: number, what: string, field: string): void {
  if (count <= MAX_ITEMS) return;
  const [found, most] = [count, MAX_ITEMS].map((it) => it.toLocaleString('en-US'));
  const message = `There are ${found} ${what}; the limit is ${most}. Use buildMesh for more.`;
  throw new UserError('LIMIT_EXCEEDED', message, [field]);
}

async function inPool(
  { platform, catalog, request }: Context,
  input: PolygonsDesign & { normals: boolean },
): Promise<Triangulation> {
  const message = `There was no answer within ${MAX_SECONDS} seconds: the polygons are too tangled, or every mesh process is busy.`;
  const timeout = {
    ms: MAX_SECONDS * 1000,
    reason: () => new UserError('TIME_LIMIT_EXCEEDED', message),
  };
  const { value } = await withSignal([request.signal], timeout, (signal) =>
    platform.meshPool.run({ catalog, signal }, 'triangulate', input),
  );
  return value;
}
