// The options of a conversion, each declared once with its schema and description.
import { z } from 'zod';
import { formats, type MeshFormat, meshFormats } from './formats/table.js';

export { DEFAULT_SIDE, LEAST_SIDE, MOST_SIDE, type PictureOptions } from './render/options.js';

export interface Choices {
  /** This becomes the name of the GraphQL enum. */
  name: string;
  description: string;
  /** Each value maps to its description. */
  values: Record<string, string>;
}

const choicesByEnum = new Map<z.core.$ZodType, Choices>();

function choice<Value extends string>(
  name: string,
  description: string,
  values: Record<Value, string>,
): z.ZodEnum<{ [V in Value]: V }> {
  const names = Object.keys(values) as Value[];
  const schema = z.enum(names, `Expected one of ${names.join(', ')}`);
  choicesByEnum.set(schema, { name, description, values });
  return schema;
}

const unit = choice('LengthUnit', 'What one unit of a model stands for.', {
  MICROMETER: 'A millionth of a metre.',
  MILLIMETER: 'As is usual in 3D printing and mechanical CAD.',
  CENTIMETER: 'As is usual in Maya and Unreal.',
  METER: 'As in glTF.',
  INCH: '25.4 millimetres.',
  FOOT: '0.3048 metres.',
});
const upAxis = choice('UpAxis', 'The axis that points up, in a right-handed space.', {
  Y: 'As in glTF.',
  Z: 'As is usual in CAD, BIM and 3D printing.',
});
export const upAxisChoices = choicesByEnum.get(upAxis) as Choices;
const normals = choice('MeshNormals', 'What becomes of the normals.', {
  KEEP: 'Leaves them as they are.',
  NORMALIZE: 'Gives those that there are a length of one.',
  FLAT: 'Replaces them by one for each polygon.',
  SMOOTH: 'Replaces them by averages across every edge that is flatter than the crease angle.',
});
const compression = choice('MeshCompression', 'How the geometry of a glTF file is packed.', {
  NONE: 'Plain numbers, which every viewer reads.',
  MESHOPT: 'EXT_meshopt_compression: quick to decode, and smaller again under gzip.',
  DRACO: 'KHR_draco_mesh_compression: the smallest, and slower to decode.',
});

function between(least: number, most: number): z.ZodNumber {
  const expected = `Expected a number from ${least} to ${most}`;
  return z.number(expected).min(least, expected).max(most, expected);
}

const SHARE = 'Expected a number above 0 and up to 1';
const ANGLES = 'Expected three angles, about X, Y and Z';
const flag = z.boolean();

/** The options are listed in the order in which they are applied. */
// prettier-ignore
const fields = {
  sourceUnit: [unit, 'The unit of a source that declares none (OBJ, STL, PLY, XYZ). If left out, millimetres for a 3MF result, and metres for any other.'],
  sourceUpAxis: [upAxis, 'The up axis of a source that declares none. If left out, Z for an XYZ source or a 3MF result, and otherwise Y.'],
  scale: [between(1e-9, 1e9), 'Multiplies every length.'],
  rotate: [z.array(z.number(ANGLES)).length(3, ANGLES), 'Degrees about X, then Y, then Z, with Y up.'],
  center: [flag, 'Moves the middle of the bounding box to the origin.'],
  flatten: [flag, 'Bakes transforms, instances and the rest pose into the meshes, and drops the node tree and animation.'],
  dropMaterials: [flag, 'Leaves out materials and their textures.'],
  weld: [flag, "Joins each mesh's control points that lie in one place, and drops the faces that then collapse."],
  weldTolerance: [between(0, 1e9), 'With weld: how many metres apart points may be. 0 if left out.'],
  simplify: [z.number(SHARE).gt(0, SHARE).max(1, SHARE), 'The share of triangles to keep, above 0 and up to 1. A point cloud is thinned evenly to this share.'],
  simplifyMaxError: [between(1e-9, 1e9), "With simplify: stops before the surface strays, or a dropped point lies from those kept, by this many metres. If left out, a tenth of each surface's size, and no bound for points."],
  maxPoints: [between(1, 2 ** 31 - 1).int('Expected a whole number'), 'Thins a point cloud evenly to at most so many points.'],
  triangulate: [flag, 'Cuts polygons into triangles, in the formats that could keep them.'],
  normals: [normals, 'Keeps, mends or replaces the normals.'],
  creaseAngle: [between(0, 180), 'With smooth normals: edges that bend by more degrees than this stay sharp. 60 if left out.'],
  tangents: [flag, 'Gives MikkTSpace tangents to meshes that have UVs and lack them.'],
  maxTextureSize: [between(1, 16_384).int('Expected a whole number'), 'Shrinks each texture whose longer side has more pixels than this.'],
  webp: [flag, 'Stores textures as WebP. For glTF and GLB.'],
  compression: [compression, 'Packs the geometry. For glTF and GLB.'],
  outputUnit: [unit, 'The unit of the result. For OBJ, STL, PLY, COLLADA and 3MF. If left out, millimetres for 3MF and for OBJ, STL or PLY from 3MF, and otherwise metres.'],
  outputUpAxis: [upAxis, 'The up axis of the result. For OBJ, STL, PLY and COLLADA. If left out, Z for OBJ, STL or PLY from 3MF, and otherwise Y.'],
  ascii: [flag, 'Writes STL or PLY as text.'],
  zip: [flag, 'Gives one zip of the model and its companions.'],
} as const;

type Fields = typeof fields;
export type OptionName = keyof Fields;

const shape = Object.fromEntries(Object.entries(fields).map(([name, [type]]) => [name, type]));

/** The GraphQL input and the command's flags are both generated from these options. */
export const meshOptions = z
  .strictObject(shape as { -readonly [Name in OptionName]: Fields[Name][0] })
  .partial();

export type MeshOptions = z.output<typeof meshOptions>;

export interface OptionDescription {
  name: OptionName;
  description: string;
  type: 'boolean' | 'integer' | 'number' | 'numbers' | Choices;
}

export const optionList: OptionDescription[] = Object.entries(fields).map(
  ([name, [type, description]]) => ({ name: name as OptionName, description, type: typeOf(type) }),
);

function typeOf(schema: z.ZodType): OptionDescription['type'] {
  if (schema instanceof z.ZodNumber) return schema.format === 'safeint' ? 'integer' : 'number';
  return schema instanceof z.ZodArray ? 'numbers' : (choicesByEnum.get(schema) ?? 'boolean');
}

/** These values, like false, mean the same as leaving the option out. */
const idle: MeshOptions = {
  scale: 1,
  rotate: [0, 0, 0],
  weldTolerance: 0,
  simplify: 1,
  normals: 'KEEP',
  creaseAngle: 60,
  compression: 'NONE',
};

/**
 * Narrows `meshOptions` to one target format. It refuses what that format cannot do, and leaves out what
 * asks for nothing, so that two ways to say the same thing give equal options. Every value that
 * is left counts, a zero too.
 */
export function optionsFor(format: MeshFormat): z.ZodType<MeshOptions> {
  return meshOptions.transform((given, context) => {
    const defaults: MeshOptions = { ...idle, ...formats[format].frame };
    const asked = (Object.entries(given) as [OptionName, unknown][]).filter(
      ([name, value]) => value !== undefined && value !== false && !isSame(value, defaults[name]),
    );
    for (const [name] of asked) {
      const message = objectionTo(name, given, format);
      if (message) context.addIssue({ code: 'custom', path: [name], message });
    }
    const options: MeshOptions = Object.fromEntries(asked);
    // A share of 1 keeps everything, which is within any bound.
    if (!options.simplify) delete options.simplifyMaxError;
    return options;
  });
}

function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function objectionTo(name: OptionName, given: MeshOptions, format: MeshFormat): string | undefined {
  if (name === 'weldTolerance' && !given.weld) return 'It has no use without weld';
  if (name === 'simplifyMaxError' && !given.simplify) return 'It has no use without simplify';
  if (name === 'creaseAngle' && given.normals !== 'SMOOTH') return 'It needs smooth normals';

  const able = meshFormats.filter((it) => formats[it].takes?.some((taken) => taken === name));
  if (able.length === 0 || able.includes(format)) return undefined;
  const labels = able.map((it) => formats[it].label).join(', ');
  return `${formats[format].label} leaves no such choice. These do: ${labels}`;
}
