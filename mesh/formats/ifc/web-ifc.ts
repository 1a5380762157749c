import { createRequire } from 'node:module';
import type * as WebIfc from 'web-ifc';

/** web-ifc is 6 MB of CommonJS, which `import` would scan for its exports before running it. */
export const webIfc = createRequire(import.meta.url)('web-ifc') as typeof WebIfc;
