import { type ReactNode, useState } from 'react';
import { Icon, type IconName } from './icon.js';

/** Returns the size to ask of a picture that is shown in so many CSS pixels. */
export function pictureSize(width: number, height: number): { width: number; height: number } {
  const density = devicePixelRatio > 1 ? 2 : 1;
  return { width: width * density, height: height * density };
}

/** The icon stands in where there is no picture, or where its vendor cannot send it. */
export function Thumbnail({ url, icon }: { url: string | null; icon: IconName }): ReactNode {
  const [brokenUrl, setBrokenUrl] = useState<string>();
  return (
    <div className="thumbnail">
      {url && url !== brokenUrl ? (
        <img src={url} alt="" loading="lazy" onError={() => setBrokenUrl(url)} />
      ) : (
        <Icon name={icon} />
      )}
    </div>
  );
}
