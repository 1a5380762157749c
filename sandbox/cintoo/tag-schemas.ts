import { z } from 'zod';

const label = (longest: number) => z.string().min(1).max(longest);
const text = (longest: number) => z.string().max(longest);
const numbers = (count: number) => z.array(z.number()).length(count);

const reservedName =
  /^(id|subId|description|cameraState|model|size|[xyz](Min|Max)?|scanUuids|nature|confidence|needValidation)$/;

const metadataName = label(100)
  .refine((name) => name === name.trim(), 'must not begin or end with a space')
  .refine((name) => !reservedName.test(name), 'is a reserved name');

const sheet = z.object({
  id: label(255),
  name: label(255),
  blob: z.string().nullable().default(null),
  pages: z.array(z.looseObject({ id: label(255), index: z.int().nullable() })),
});

export const tagListInput = z.object({
  workzoneId: z.string(),
  tagListType: z.enum(['3d', '2d']),
  name: label(255),
  description: text(1000).nullish(),
  color: text(20).nullish(),
  metadataDefinition: z
    .array(z.object({ id: label(255), name: metadataName }))
    .max(50)
    .nullish(),
  attachments: z.array(sheet).nullish(),
});

const cameraState = z.strictObject({
  position: numbers(3),
  target: numbers(3),
  rotation: numbers(3),
  rotationQuaternion: numbers(4),
  overviewAngle: text(10),
  viewDirection: text(10),
  camType: text(10),
  fov: z.number(),
  overviewScale: z.number(),
  ortho: z.boolean(),
});

const tagData = z
  .strictObject({
    id: label(255),
    subId: label(50),
    uuid: z.guid(),
    name: label(50),
    pageId: label(255),
    pageLinkId: label(255),
    tagLinkIds: z.array(label(255)),
    boundingBox: numbers(6),
    orientedBoundingBox: numbers(10),
    model: z.looseObject({
      type: z.enum(['AxisAlignedList', 'BinarizedAxisAlignedList', 'OrientedList', 'konva']),
    }),
    class: text(50),
    cameraState: cameraState.partial(),
    unit: z.number(),
    functionalSystem: text(50),
    description: text(1000),
    url: z.url().max(1000),
    confidence: z.number(),
    scanUuids: z.array(z.guid()),
    needValidation: z.boolean(),
    nature: z.enum(['AI', 'file', 'manual', 'model']),
    customFields: z.array(z.strictObject({ name: text(50), value: text(1000) })).max(10),
    metadata: z.array(z.strictObject({ id: label(255), value: text(1000) })).max(50),
  })
  .partial()
  .required({ id: true });

export const tagChanges = z.object({
  create: z.array(z.object({ data: tagData })).nullish(),
  update: z.array(z.object({ id: z.string(), data: tagData })).nullish(),
  delete: z.array(z.string()).nullish(),
});

export const detectionInput = z.object({
  classes: z.array(label(50)).min(1),
  filesIds: z.array(z.string()).min(1),
});

export const tagMoves = z.array(
  z.object({
    sourceTagListId: z.string(),
    tagsIds: z.array(z.string()),
    metadataIdMapping: z.array(z.object({ sourceId: label(255), targetId: label(255) })).nullish(),
  }),
);

const instrument = z.object({
  name: label(255),
  class: z.string().nullish(),
  confidence: z.number().nullish(),
  location: z.array(numbers(2)).length(2),
});
const pipe = z.object({ name: label(255), segments: z.array(numbers(2)).min(2) });
const foundOnPage = z.object({
  attachmentId: label(255),
  index: z.int().min(1),
  instruments: z.array(instrument).nullish(),
  pipes: z.array(pipe).nullish(),
});

export const pnidElements = z.object({ pages: z.array(foundOnPage).min(1) });
