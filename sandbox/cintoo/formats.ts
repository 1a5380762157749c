import type { Api } from './api.js';

export const categories = [
  'document',
  'model',
  'scan',
  'media',
  'miscfile',
  'archive',
  'geoImage',
  'sitemap',
  'modelReport',
  'video3d',
  'gaussian',
] as const;

export interface Format {
  id: number;
  extension: string;
  category: (typeof categories)[number];
}

const extensions: [Format['category'], string[]][] = [
  ['miscfile', ['']],
  ['scan', ['e57', 'fls', 'rcp']],
  ['model', ['ifc', 'rvt', 'nwd', 'dwg', 'fbx', 'obj', 'glb', 'gltf', 'stl']],
  ['gaussian', ['ply', 'spz']],
  ['video3d', ['mp4']],
  ['document', ['pdf', 'txt', 'csv', 'docx', 'xlsx']],
  ['media', ['jpg', 'jpeg', 'png']],
  ['archive', ['zip']],
];

const formats: Format[] = extensions
  .flatMap(([category, list]) => list.map((extension) => ({ category, extension })))
  .map((format, index) => ({ ...format, id: index + 1 }));

/** An extension that is not listed makes a miscellaneous file. */
export function formatOf(extension: string): Format {
  return formats.find((format) => format.extension === extension.toLowerCase()) ?? formats[0];
}

export function formatUrn({ id }: Format): string {
  return `urn:cintoo:format:${id}`;
}

/** Scans are known to come in only through Cintoo Connect, so an uploaded one is a plain file. */
export function formatOfUpload(format: Format): Format {
  return format.category === 'scan' ? formatOf('') : format;
}

/** A ReCap project is many files, and so comes in through Cintoo Connect. */
export function canBeUploaded({ extension }: Format): boolean {
  return extension !== 'rcp';
}

export function addFormats(api: Api): void {
  api.route('GET', '/api/2/values/formats', () =>
    formats.map((format) => ({
      id: format.id,
      name: format.extension.toUpperCase() || 'Other',
      description: `${format.extension.toUpperCase() || 'Any other'} file`,
      extension: format.extension,
      icon: `file-${format.category}`,
      canBeUploaded: canBeUploaded(format),
      shareUrlType: 'download',
      categoryName: format.category,
      categoryDescription: `Files of the ${format.category} category`,
      categoryType: format.category,
    })),
  );
}
