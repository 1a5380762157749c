import type { SceneRecord } from './client.js';

export function thumbnailUrlOf({ assetsUrl }: SceneRecord): string | null {
  return below(assetsUrl, 'thumbnail.jpg');
}

export function coverUrlOf({ assetsUrl }: SceneRecord): string | null {
  return below(assetsUrl, 'cover.jpg');
}

export function faviconUrlOf({ assetsUrl }: SceneRecord): string | null {
  return below(assetsUrl, 'favicon.ico');
}

/** Shapespark documents it as `https://{username}.shapespark.com/{scene}/panoramas/{name}`. */
export function panoramaUrlOf({ sceneUrl }: SceneRecord, name: string): string | null {
  return below(sceneUrl, `panoramas/${name}`);
}

export function panoramaAssetUrlOf({ assetsUrl }: SceneRecord, name: string): string | null {
  return below(assetsUrl, `img/360/${name}.jpg`);
}

/** Shapespark's examples imply a closing slash, but it promises none. */
function below(folderUrl: string | null | undefined, path: string): string | null {
  return folderUrl ? `${folderUrl.replace(/\/$/, '')}/${path}` : null;
}
