import { Subgraph } from '../../platform/graph/index.js';
import { buildMeshJob, BuildResolver } from './build/build-mesh.js';
import { BimResolver } from './buildings/bim-model.js';
import { ChangesResolver } from './buildings/changes.js';
import { ElementResolver } from './buildings/element.js';
import { ElementsResolver } from './buildings/elements.js';
import { TakeoffResolver } from './buildings/takeoff.js';
import { convertMeshJob, ConvertResolver } from './conversion/convert-mesh.js';
import { BatchResolver, convertMeshesJob } from './conversion/convert-meshes.js';
import { DerivativeResolver } from './conversion/derivatives.js';
import { FormatResolver } from './conversion/formats.js';
import { File } from './entities.js';
import { inspectMeshJob, InspectResolver } from './inspect/inspect-mesh.js';
import { renderThumbnailJob, ThumbnailResolver } from './thumbnails/render-thumbnail.js';
import { TriangulationResolver } from './triangulation/triangulate-polygons.js';

export const geometry = new Subgraph({
  name: 'geometry',
  resolvers: [
    FormatResolver,
    ConvertResolver,
    BatchResolver,
    DerivativeResolver,
    BuildResolver,
    InspectResolver,
    ThumbnailResolver,
    TriangulationResolver,
    BimResolver,
    ElementsResolver,
    ElementResolver,
    TakeoffResolver,
    ChangesResolver,
  ],
  orphanedTypes: [File],
  jobs: [convertMeshJob, convertMeshesJob, buildMeshJob, inspectMeshJob, renderThumbnailJob],
});
