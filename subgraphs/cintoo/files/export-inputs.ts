import { Field, Float, ID, InputType, registerEnumType } from 'type-graphql';
import { z } from 'zod';
import { described, SourceJobInput } from '../../../platform/graph/index.js';
import { omittable } from '../../../platform/vendor/input-rules.js';
import { someUrns } from '../inputs.js';
import { targetWorkzone } from '../workzones/inputs.js';

export enum CintooMeshFormat {
  OBJ = 'OBJ',
  STL = 'STL',
  FBX = 'FBX',
  USD = 'USD',
}
registerEnumType(CintooMeshFormat, {
  name: 'CintooMeshFormat',
  description: 'What Cintoo can write a mesh as.',
  valuesConfig: described({
    OBJ: 'Wavefront OBJ.',
    STL: 'STL.',
    FBX: 'Autodesk FBX.',
    USD: "Universal Scene Description. The gateway cannot read it, so the job ends with Cintoo's own file.",
  }),
});

@InputType({ description: 'A part of the scans to keep. It is passed to Cintoo as it is.' })
export class CintooMeshCropInput {
  @Field(() => [[[Float]]], {
    description: 'Boxes, each a list of the planes that bound it. A plane is four numbers.',
  })
  cropRegions!: number[][][];
}

@InputType({ description: 'Scans of one project to make a mesh of.' })
export class CintooExportMeshInput extends SourceJobInput {
  @Field(() => ID, { description: "Cintoo's id of the project." })
  projectId!: string;

  @Field(() => [ID], { description: "Cintoo's ids of the scans; at least one." })
  scanIds!: string[];

  @Field(() => String, { description: 'What to call the mesh, with none of `<>:;,?"*|\\/`.' })
  name!: string;

  @Field(() => Float, { defaultValue: 0.05, description: 'In metres, from 0.02 to 0.2.' })
  resolution!: number;

  @Field(() => CintooMeshFormat, {
    defaultValue: CintooMeshFormat.OBJ,
    description: 'The format of the file that Cintoo makes and keeps.',
  })
  format!: CintooMeshFormat;

  @Field(() => ID, {
    nullable: true,
    description: 'The work zone to export from. Left out, the innermost that holds every scan.',
  })
  workzoneId?: string | null;

  @Field(() => [CintooMeshCropInput], {
    nullable: true,
    description: 'Left out, the scans are meshed whole.',
  })
  crops?: CintooMeshCropInput[] | null;
}

const plane = z.array(z.number()).length(4, 'Expected a plane of four numbers');
const box = z.array(plane).min(1, 'Expected at least one plane');
const crop = z.object({ cropRegions: z.array(box).min(1, 'Expected at least one box') });
const RESOLUTIONS = 'Expected from 0.02 to 0.2 metres';

export const meshExport = z.object({
  scanIds: someUrns('file'),
  // Cintoo takes 255 characters, of which the job's mark and an extension need some.
  name: z
    .string()
    .trim()
    .overwrite((name) => name.replace(/\.(obj|stl|fbx|usd|glb)$/i, ''))
    .min(1, 'Expected a name')
    .max(240, 'Expected at most 240 characters')
    .regex(/^[^<>:;,?"*|\\/\p{Cc}\p{Cs}]*$/u, 'Cintoo takes none of <>:;,?"*|\\/ in a name'),
  resolution: z.number().min(0.02, RESOLUTIONS).max(0.2, RESOLUTIONS),
  format: z.enum(CintooMeshFormat),
  workzoneId: targetWorkzone,
  crops: omittable(z.array(crop)),
});

export type MeshOrder = z.infer<typeof meshExport> & { workzoneId: string };
