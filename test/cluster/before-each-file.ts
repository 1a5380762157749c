// Jest runs this before each test file of the `cluster` project. It starts PostgreSQL, Redis and an
// S3 server for that file, and makes every test gateway store its data there.
import { defaultStores } from '../support/stores.js';
import { Servers } from './servers.js';

export const servers = new Servers();

beforeAll(() => servers.start());
afterAll(() => servers.stop());

defaultStores.database = 'postgres';
defaultStores.create = () => servers.newStores();
