import type { Api } from './api.js';
import { allPermissions } from './permissions.js';

const detectionClasses = [
  { name: 'control_box', category: 'electrical' },
  { name: 'pump', category: 'mechanical' },
  { name: 'valve', category: 'piping' },
];

const spatialReferences = (
  [
    ['4326', 'WGS 84', 'GEOGRAPHIC_2D_CRS', false],
    ['27700', 'OSGB36 / British National Grid', 'PROJECTED_CRS', false],
    ['28992', 'Amersfoort / RD New', 'PROJECTED_CRS', false],
    ['3785', 'Popular Visualisation CRS / Mercator', 'PROJECTED_CRS', true],
  ] as const
).map(([code, name, type, deprecated]) => ({ authName: 'EPSG', code, name, type, deprecated }));

export function addValues(api: Api): void {
  api.route('GET', '/api/2/values/ai-detection-classes', () => detectionClasses);

  api.route('GET', '/api/2/values/spatial-references', () => spatialReferences);

  api.route('GET', '/api/2/values/permissions', () => allPermissions.map((name) => ({ name })));
}
