import { z } from 'zod';
import { httpUrl } from '../../platform/values.js';
import type { VendorDefinition } from '../../platform/vendor/adapter.js';
import { ShapesparkAdapter } from './adapter.js';

const settings = z.strictObject({
  baseUrl: httpUrl.default('https://cloud.shapespark.com'),
  username: z.string(),
  token: z.string(),
});
export type ShapesparkSettings = z.infer<typeof settings>;

export const shapesparkVendor: VendorDefinition<ShapesparkSettings, ShapesparkAdapter> = {
  key: 'shapespark',
  title: 'Shapespark',
  settings,
  connect: (source, tools) => new ShapesparkAdapter(source, tools),
};
