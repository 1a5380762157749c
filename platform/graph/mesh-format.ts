import { registerEnumType } from 'type-graphql';
import { formatList } from '../../mesh/files.js';
import { described } from './described.js';

/** The enum `MeshFormat`, for any subgraph. Its values are the engine's own names. */
export const MeshFormatEnum = Object.fromEntries(formatList.map(({ format }) => [format, format]));

registerEnumType(MeshFormatEnum, {
  name: 'MeshFormat',
  description: 'A file format for 3D models. More may be added.',
  valuesConfig: described(
    Object.fromEntries(
      formatList.map(({ format, label, extensions, read, write }) => [
        format,
        `${label} (${extensions.join(', ')}): ${!read ? 'written only' : write ? 'read and written' : 'read only'}.`,
      ]),
    ),
  ),
});
