import { type ReactNode, useEffect, useRef, useState } from 'react';
import { Notice } from '../ui/notice.js';

/** model-viewer is larger than the rest of the console, so it is fetched with the first preview. */
async function createViewer(): Promise<HTMLElement> {
  // Each new viewer reads this global, and falls back on a CDN for whatever it lacks.
  const decoders = new URL('static/decoders/', location.href).href;
  const locations = {
    dracoDecoderLocation: decoders,
    ktx2TranscoderLocation: decoders,
    meshoptDecoderLocation: `${decoders}meshopt.js`,
  };
  Object.assign(globalThis, { ModelViewerElement: locations });
  await import('@google/model-viewer');
  return document.createElement('model-viewer');
}

export function Viewer({ url, name }: { url: string; name: string }): ReactNode {
  const host = useRef<HTMLDivElement>(null);
  const [state, setState] = useState<'loading' | 'shown' | 'failed'>('loading');

  useEffect(() => {
    const container = host.current;
    let isCurrent = true;
    const fail = (): void => setState('failed');
    setState('loading');
    createViewer()
      .then((viewer) => {
        if (!isCurrent) return;
        const attributes = {
          src: url,
          alt: `3D preview of ${name}`,
          loading: 'eager',
          'camera-controls': '',
          'camera-orbit': '35deg 68deg auto',
          'interaction-prompt': 'none',
          'touch-action': 'pan-y',
          'shadow-intensity': '0.8',
          // The default light is so even that a model with no colours shows no shape.
          'environment-image': 'legacy',
          exposure: '0.85',
        };
        for (const [key, value] of Object.entries(attributes)) viewer.setAttribute(key, value);
        viewer.addEventListener('load', () => setState('shown'));
        viewer.addEventListener('error', fail);
        container?.replaceChildren(viewer);
      })
      .catch(fail);
    return () => {
      isCurrent = false;
      container?.replaceChildren();
    };
  }, [url, name]);

  return (
    <>
      <div ref={host} className="viewer" hidden={state === 'failed'} />
      {state === 'failed' ? (
        <Notice tone="bad">
          The model could not be shown. Its file may be out of reach, or this browser may lack
          WebGL.
        </Notice>
      ) : (
        <p className="stage-hint" role="status">
          {state === 'shown' ? 'Drag to turn, scroll to zoom' : 'Loading the model…'}
        </p>
      )}
    </>
  );
}
