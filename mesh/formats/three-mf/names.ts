// https://github.com/3MFConsortium/spec_core, spec_materials and spec_production

const SCHEMAS = 'http://schemas.microsoft.com/3dmanufacturing';

export const CORE = `${SCHEMAS}/core/2015/02`;
export const MATERIALS = `${SCHEMAS}/material/2015/02`;
export const PRODUCTION = `${SCHEMAS}/production/2015/06`;
export const OWN = 'urn:sitegraph:metadata';

/** Holds, as JSON, the metadata that has no standard name. */
export const OWN_ENTRY = 'sitegraph:extras';

export const MODEL_RELATIONSHIP = `${SCHEMAS}/2013/01/3dmodel`;
export const TEXTURE_RELATIONSHIP = `${SCHEMAS}/2013/01/3dtexture`;
export const MODEL_PART = '3D/3dmodel.model';

/** The standard name of each key of a scene's metadata. */
export const METADATA_NAMES = new Map([
  ['title', 'Title'],
  ['author', 'Designer'],
  ['description', 'Description'],
  ['copyright', 'Copyright'],
  ['license', 'LicenseTerms'],
  ['rating', 'Rating'],
  ['created', 'CreationDate'],
  ['modified', 'ModificationDate'],
]);

export const TILE_STYLES = { repeat: 'wrap', mirror: 'mirror', clamp: 'clamp' } as const;
