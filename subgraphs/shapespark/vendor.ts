import type { VendorDefinition } from '../../platform/vendor/adapter.js';
import { ShapesparkAdapter } from './adapter.js';
import { settings, type ShapesparkSettings } from './settings.js';

export const shapesparkVendor: VendorDefinition<ShapesparkSettings, ShapesparkAdapter> = {
  key: 'shapespark',
  title: 'Shapespark',
  ownIdNames: ['username', 'name'],
  settings,
  connect: (source, tools) => new ShapesparkAdapter(source, tools),
};
