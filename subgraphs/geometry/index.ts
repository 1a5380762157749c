import { Subgraph } from '../../platform/graph/index.js';
import { convertMeshJob, ConvertResolver } from './conversion/convert-mesh.js';
import { FormatResolver } from './conversion/formats.js';
import { File } from './entities.js';

export const geometry = new Subgraph({
  name: 'geometry',
  resolvers: [FormatResolver, ConvertResolver],
  orphanedTypes: [File],
  jobs: [convertMeshJob],
});
