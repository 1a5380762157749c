import type { SceneListing } from '../../../platform/index/listings.js';
import type { ShapesparkScene } from './types.js';

export function sceneListing(username: string, scene: ShapesparkScene): SceneListing<null> {
  const { name, sceneUrl, assetsUrl, watchUrl } = scene;
  return {
    type: 'Scene',
    key: `${username}/${name}`,
    name,
    projectKey: username,
    state: watchUrl ? 'PROCESSING' : sceneUrl ? 'READY' : 'EMPTY',
    viewerUrl: sceneUrl,
    publicThumbnailUrl: assetsUrl && `${assetsUrl}thumbnail.jpg`,
    ref: null,
  };
}
