// Lists the subgraphs and vendors that Sitegraph ships with.
import type { Subgraph } from '../platform/graph/index.js';
import type { VendorDefinition } from '../platform/vendor/adapter.js';
import { admin } from '../subgraphs/admin/index.js';
import { catalogOf } from '../subgraphs/catalog/index.js';
import { cintoo } from '../subgraphs/cintoo/index.js';
import { dash } from '../subgraphs/dash/index.js';
import { geometry } from '../subgraphs/geometry/index.js';
import { rex } from '../subgraphs/rex/index.js';
import { shapespark } from '../subgraphs/shapespark/index.js';

/** A new vendor needs an entry here and one in rover.yaml. */
const vendorSubgraphs: Subgraph[] = [cintoo, rex, dash, shapespark];

export const vendors: VendorDefinition[] = vendorSubgraphs.flatMap(({ vendor }) => vendor ?? []);

export const subgraphs: Subgraph[] = [catalogOf(vendors), ...vendorSubgraphs, geometry, admin];
