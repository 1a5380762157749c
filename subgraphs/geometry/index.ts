import { Subgraph } from '../../platform/graph/index.js';
import { convertMeshJob, ConvertResolver } from './conversion/convert-mesh.js';
import { BatchResolver, convertMeshesJob } from './conversion/convert-meshes.js';
import { DerivativeResolver } from './conversion/derivatives.js';
import { FormatResolver } from './conversion/formats.js';
import { File } from './entities.js';

export const geometry = new Subgraph({
  name: 'geometry',
  resolvers: [FormatResolver, ConvertResolver, BatchResolver, DerivativeResolver],
  orphanedTypes: [File],
  jobs: [convertMeshJob, convertMeshesJob],
});
