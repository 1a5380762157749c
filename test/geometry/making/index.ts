import { startGateway, type TestGateway } from '../../support/gateway.js';
import { describeBuilding } from './building.js';
import { describeInspecting } from './inspecting.js';
import { describeRendering } from './rendering.js';
import { describeThumbnailUrls } from './thumbnail-urls.js';
import { describeTriangulating } from './triangulating.js';

describe('making and looking at meshes', () => {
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
});
