// Reads a building together with what only its shapes can tell: where each element is, and a
// fingerprint by which another version of it can be compared.
import { MeshError } from '../../errors.js';
import { listElements } from '../../formats/ifc/elements.js';
import type { ModelInput, ReadOptions } from '../../pipeline/read-model.js';
import { createScene, type Scene } from '../../scene/scene.js';
import type { Building, SurveyedElement } from '../building.js';
import { describeBuilding } from '../describe-building.js';
import { ProjectUnits } from '../project-units.js';
import { openBuilding, type OpenedBuilding } from '../read-building.js';
import { boundAssemblies } from './assemblies.js';
import { digestProperties, hashText } from './digests.js';
import { writeFingerprint } from './fingerprint.js';
import { Frames } from './frames.js';
import { boundsOfPieces, Forms, gatherPieces } from './pieces.js';
import { Recipes } from './recipes.js';

/** This much of the work is done once the records are described, and once the shapes are built. */
const [DESCRIBED, BUILT] = [0.2, 0.9];

/** Takes an IFC file, or a zip that holds one. Throws a `MeshError` on bad input. */
export async function surveyBuilding(
  input: ModelInput,
  options: ReadOptions = {},
): Promise<Building<SurveyedElement>> {
  const progress = options.onProgress ?? (() => undefined);
  const opened = await openBuilding(input, options);
  const { records, warnings } = opened;
  // Building the shapes rewrites records, so what the file itself says is read first.
  const building = describeBuilding(records, opened);
  const ids = listElements(records);
  progress(DESCRIBED);
  const scene = await buildShapes(opened, (done) =>
    progress(DESCRIBED + done * (BUILT - DESCRIBED)),
  );
  progress(BUILT);

  const { piecesOf, hosts } = gatherPieces(scene);
  const metresPerUnit = new ProjectUnits(opened).of('LENGTH').factor;
  const frames = new Frames(records, metresPerUnit);
  const recipes = new Recipes(opened, frames, metresPerUnit);
  const forms = new Forms();
  const elements = building.elements.map((element, index): SurveyedElement => {
    const { name, ifcType, typeName, storey } = element;
    const pieces = piecesOf.get(index) ?? [];
    return {
      ...element,
      isDrawn: hosts.has(index) || (pieces.length > 0 && !records.is(ids[index], 'IfcSpace')),
      bounds: pieces.length > 0 ? boundsOfPieces(pieces) : null,
      fingerprint: writeFingerprint({
        name: hashText(name),
        type: hashText(typeName, hashText(ifcType)),
        storey: hashText(storey === null ? null : building.storeys[storey].globalId),
        properties: digestProperties(element),
        ...forms.geometryOf(pieces, frames.of(ids[index])),
        recipe: pieces.length > 0 ? recipes.of(ids[index]) : undefined,
      }),
    };
  });
  boundAssemblies(elements);
  progress(1);
  return { ...building, elements, warnings: warnings.list() };
}

async function buildShapes(
  { records, limits, warnings }: OpenedBuilding,
  progress: (done: number) => void,
): Promise<Scene> {
  // The geometry kernel is loaded only when a building is surveyed.
  const { buildIfcScene } = await import('../../formats/ifc/read-ifc.js');
  try {
    return await buildIfcScene(records, { limits, warnings, progress, withSpaces: true });
  } catch (error) {
    // Each element that failed has its warning, and its properties are still worth having.
    if (error instanceof MeshError && error.code === 'NO_GEOMETRY') return createScene();
    throw error;
  }
}
