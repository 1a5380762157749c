// Rewrites the records that web-ifc would get wrong as others that it gets right.
import type { Records } from '../records.js';
import { applyColourMaps } from './colour-maps.js';
import type { Palette } from './cut-shapes.js';
import { FaceSets } from './face-sets.js';
import { resolveGridPlacements } from './grids.js';
import { separateCutInstances } from './instances.js';
import { Mender } from './mender.js';
import { completeOperators } from './operators.js';
import { deriveMirroredProfiles, outlineProfiles, unpackComposites } from './profiles.js';
import { hideUnplaced, keepBodies, showTypes } from './shapes.js';
import { loftTapers } from './tapers.js';

export interface Mended {
  /** Holds the product shapes that ought to give triangles. */
  shapesWithSurface: Set<number>;
  /** Describes the damaged record that a shape or a placement depends on, if there is any. */
  damageOf: (id: number) => string | undefined;
  /** Has an entry for each product whose face colours must be put back after it is cut. */
  palettes: Map<number, Palette>;
}

export function mendRecords(records: Records): Mended {
  const mender = new Mender(records);
  resolveGridPlacements(mender);
  hideUnplaced(mender);
  const shapesWithSurface = keepBodies(records);
  showTypes(records, shapesWithSurface);

  const faceSets = new FaceSets(records);
  faceSets.applyPointIndices();
  const palettes = applyColourMaps(mender, faceSets);

  deriveMirroredProfiles(mender);
  // A taper pairs the edges of its profiles, which are lost once those are reduced to points.
  loftTapers(mender);
  outlineProfiles(mender);
  unpackComposites(mender);
  completeOperators(mender);
  // This comes last, so that an item is mended once and not once for each copy.
  separateCutInstances(mender);

  const damageOf = (id: number): string | undefined => mender.damageOf(id) ?? mender.faultOf(id);
  return { shapesWithSurface, damageOf, palettes };
}
