// One gateway serves all four, as loading one takes seconds.
import { startGateway, type TestGateway } from '../support/gateway.js';
import { describeBuilding } from './making/building.js';
import { describeInspecting } from './making/inspecting.js';
import { describeTriangulating } from './making/triangulating.js';

let gateway: TestGateway;
beforeAll(async () => void (gateway = await startGateway()));
afterAll(() => gateway.close());

describe('buildMesh', () => describeBuilding(() => gateway));
describe('triangulatePolygons', () => describeTriangulating(() => gateway));
describe('inspectMesh', () => describeInspecting(() => gateway));
