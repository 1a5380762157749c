import './viewer.css';
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import { counted } from '../ui/labels.js';
import { Notice } from '../ui/notice.js';
import { Failure } from './failure.js';
import type { Hit, Paint, Point } from './paint.js';
import type { Stage } from './stage.js';
import { NoView, useView } from './use-view.js';

const AS_IT_IS: Paint = { rest: 'own' };

export interface Pin {
  key: string;
  point: Point;
  mark: ReactNode;
}

interface Props {
  /** To show another file, give the viewer another `key`. */
  fileId: string;
  name: string;
  paint?: Paint;
  /** Adds a second file, such as an earlier version, in the same coordinates. */
  overlay?: { fileId: string; paint: Paint };
  pins?: Pin[];
  /** Holds a place that `onMove` gave. Without one, the camera takes in all that shows. */
  eye?: string;
  onMove?(eye: string): void;
  onPick?(hit: Hit | undefined): void;
}

/** Shows a file's view in 3D. It fills the `.stage` that it is in. */
export function Viewer(props: Props): ReactNode {
  const { fileId, name, paint = AS_IT_IS, overlay, pins = [], eye, onMove, onPick } = props;
  const host = useRef<HTMLDivElement>(null);
  const marks = useRef<HTMLDivElement>(null);
  const [stage, setStage] = useState<Stage>();
  const [failure, setFailure] = useState<NoView>();
  const view = useView(stage, fileId);
  const second = useView(view.data && stage, overlay?.fileId);
  const shown = view.data && stage;

  const pick = useEffectEvent((hit?: Hit) => onPick?.(hit));
  const move = useEffectEvent((to: string) => onMove?.(to));
  const placePins = useEffectEvent(() => {
    marks.current?.querySelectorAll<HTMLElement>(':scope > *').forEach((mark, index) => {
      const pixel = mark.inert ? undefined : shown?.project(pins[index].point);
      mark.hidden = !pixel;
      if (pixel) mark.style.translate = `${pixel.x}px ${pixel.y}px`;
    });
  });

  useEffect(() => {
    const element = host.current as HTMLElement;
    let isCurrent = true;
    let made: Stage | undefined;
    const listeners = {
      onPick: (hit?: Hit): void => pick(hit),
      onMove: (to: string): void => move(to),
      onDraw: (): void => placePins(),
    };
    import('./stage.js')
      .then(({ Stage }) => isCurrent && setStage((made = new Stage(element, listeners))))
      .catch(() =>
        setFailure(new NoView('The 3D view cannot start. Reload, and check that WebGL is on.')),
      );
    return () => {
      isCurrent = false;
      made?.dispose();
    };
  }, []);
  useEffect(() => {
    const label = `3D view of ${name}. The arrow keys turn it, and plus and minus zoom.`;
    const attributes = { role: 'application', tabindex: '0', 'aria-label': label };
    for (const [key, value] of Object.entries(attributes)) stage?.canvas.setAttribute(key, value);
  }, [stage, name]);
  useEffect(() => {
    const size = shown?.paint([paint, overlay?.paint ?? AS_IT_IS]);
    if (size) host.current?.setAttribute('data-size', JSON.stringify(size));
  }, [shown, paint, overlay, second.data]);
  useEffect(() => shown?.look(eye), [shown, eye, paint.only]);
  useEffect(() => {
    // With only a part of a building shown, the pins on the rest of it are put away.
    marks.current?.querySelectorAll<HTMLElement>(':scope > *').forEach((mark, index) => {
      mark.inert = Boolean(paint.only) && !shown?.touches(pins[index].point);
    });
    placePins();
  });

  const latest = shown ? second : view;
  const final = latest.error instanceof NoView ? latest.error : failure;
  const warnings = view.data?.warnings ?? [];
  return (
    <>
      <div ref={host} className="viewer" />
      <div ref={marks} className="pins">
        {pins.map(({ key, mark }) => (
          <div key={key}>{mark}</div>
        ))}
      </div>
      {!final && <Failure of={latest} />}
      {final ? (
        <Notice tone="bad">{final.message}</Notice>
      ) : (
        <p className={shown ? 'stage-hint' : 'stage-wait'} role="status">
          {shown ? 'Drag to turn, scroll to zoom' : 'Loading the model…'}
          {shown && onPick && ', click to inspect'}
        </p>
      )}
      {shown && (
        <div className="stage-tools">
          <button
            onClick={() => {
              shown.look();
              onMove?.('');
            }}
          >
            Fit to view
          </button>
          {warnings.length > 0 && (
            <details className="warn">
              <summary>{counted(warnings.length, 'warning')}</summary>
              {warnings.map((message, index) => (
                <p key={index}>{message}</p>
              ))}
            </details>
          )}
        </div>
      )}
    </>
  );
}
