import { describeAccount } from './account.js';
import { describeCatalog } from './catalog.js';
import { describeChanges } from './changes.js';
import { describeSearch } from './search.js';
import { describeSharedAssets } from './shared-assets.js';
import { describeSharing } from './sharing.js';
import { describeUploads } from './uploads.js';
import { World } from './world.js';

const world = new World();

describe('the unified lists', () => describeCatalog(world));
describe('searching', () => describeSearch(world));
describe('changing assets and fields', () => describeChanges(world));
describe('uploading', () => describeUploads(world));
describe('sharing', () => describeSharing(world));
describe('an asset in two sites', () => describeSharedAssets(world));
describe('the account', () => describeAccount(world));
