// https://github.com/3MFConsortium/spec_core, spec_materials and spec_production

const SCHEMAS = 'http://schemas.microsoft.com/3dmanufacturing';

export const CORE = `${SCHEMAS}/core/2015/02`;
export const MATERIALS = `${SCHEMAS}/material/2015/02`;
export const PRODUCTION = `${SCHEMAS}/production/2015/06`;
export const OWN = 'urn:sitegraph:metadata';

export const MODEL_RELATIONSHIP = `${SCHEMAS}/2013/01/3dmodel`;
export const TEXTURE_RELATIONSHIP = `${SCHEMAS}/2013/01/3dtexture`;
export const MODEL_PART = '3D/3dmodel.model';

export const TILE_STYLES = { repeat: 'wrap', mirror: 'mirror', clamp: 'clamp' } as const;
