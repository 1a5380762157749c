// One gateway serves them all, as loading one takes seconds.
import { startGateway, type TestGateway } from '../support/gateway.js';
import { describeBuilding } from './making/building.js';
import { describeInspecting } from './making/inspecting.js';
import { describeRendering } from './making/rendering.js';
import { describeThumbnailUrls } from './making/thumbnail-urls.js';
import { describeTriangulating } from './making/triangulating.js';

let gateway: TestGateway;
beforeAll(async () => {
  gateway = await startGateway({ config: { mesh: { thumbnailLimit: '64KiB' } } });
});
afterAll(() => gateway.close());

describe('buildMesh', () => describeBuilding(() => gateway));
describe('triangulatePolygons', () => describeTriangulating(() => gateway));
describe('inspectMesh', () => describeInspecting(() => gateway));
describe('renderThumbnail', () => describeRendering(() => gateway));
describe('thumbnailUrl', () => describeThumbnailUrls(() => gateway));
