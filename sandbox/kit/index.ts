// The kit holds what every vendor's stand-in shares: a loopback server with fault injection and a
// request log, an object store, and seeded data.
export { basicCredentials, bearerToken } from './authorization.js';
export { contentOf, lazyContent, type Content } from './content.js';
export { generatedAsset, generatedContent, type GeneratedAsset } from './generated-assets.js';
export { escapeMarkup } from './markup.js';
export type { LoggedRequest, RequestLog, RequestPattern } from './request-log.js';
export { seededDate, seededUuid } from './seed.js';
export { md5Of, sendContent } from './send-content.js';
export { openServer, type Server } from './server.js';
export { startStandIn, type StandIn, type VendorOptions } from './stand-in.js';
export type { StorageError, Storage, Upload } from './storage.js';
export type { Switches } from './switches.js';
