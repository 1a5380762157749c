import { z } from 'zod';
import { auditShape, idWire, selfLink, text, whole } from '../hal/wire.js';
import type { RexAddress, RexTransformation } from './placing-types.js';
import { poseWire, vectorWire } from './poses.js';
import type { ReferenceRecord } from './types.js';

const addressWire: z.ZodType<RexAddress> = z.object({
  addressLine1: text,
  addressLine2: text,
  addressLine3: text,
  addressLine4: text,
  postcode: text,
  city: text,
  region: text,
  country: text,
});

const transformationWire = z
  .object({
    rotation: vectorWire.nullish(),
    position: z.object({ coordinates: z.array(z.number()).min(2) }).nullish(),
    scale: z.number().nullish(),
  })
  .transform(({ rotation, position, scale }): RexTransformation => {
    const [x = 0, y = 0, z = 0] = position?.coordinates ?? [];
    return { rotation: rotation ?? { x: 0, y: 0, z: 0 }, position: { x, y, z }, scale };
  });

/** A position is written as a GeoJSON point. */
export function transformationBody(transformation?: RexTransformation | null): unknown {
  if (!transformation) return transformation;
  const { x, y, z } = transformation.position;
  return { ...transformation, position: { type: 'Point', coordinates: [x, y, z] } };
}

export const referenceExcerpt = z
  .object({
    ...auditShape,
    key: z.string(),
    rootReference: z.boolean(),
    name: text,
    address: addressWire.nullish(),
    absoluteTransformation: transformationWire.nullish(),
    relativeTransformation: transformationWire.nullish(),
    fileTransformation: transformationWire.nullish(),
    localTransformation: poseWire.nullish(),
    // These two come only with the `linkedList` projection, which names one file even if more are
    // attached.
    parentReferenceUrn: text,
    projectFileUrn: text,
    _embedded: z.object({ parentReference: idWire('rex-reference').nullish() }).nullish(),
    _links: z.object({ self: selfLink('rex-reference') }),
  })
  .transform(
    ({ _links, _embedded, rootReference, parentReferenceUrn, ...fields }): ReferenceRecord => ({
      ...fields,
      ..._links.self,
      isRoot: rootReference,
      parentId: rootReference
        ? null
        : (parentReferenceUrn ?? _embedded?.parentReference ?? undefined),
    }),
  );

export const referenceWire = whole(referenceExcerpt);
