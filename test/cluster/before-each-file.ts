// Jest runs this before each test file of the `cluster` project. It starts PostgreSQL, Redis and an
// S3 server for that file, and makes every test gateway store its data there.
import { SignatureV4 } from '@smithy/signature-v4';
import { defaultStores } from '../support/stores.js';
import { Servers } from './servers.js';

export const servers = new Servers();

beforeAll(() => servers.start());
afterAll(() => servers.stop());

// Some tests move `Date.now`, and the S3 server refuses a signature from another time than its own.
const signer: any = SignatureV4.prototype;
const { sign } = signer;
signer.sign = function (request: unknown, options: object) {
  return sign.call(this, request, { ...options, signingDate: new Date() });
};

defaultStores.database = 'postgres';
defaultStores.create = () => servers.newStores();
