import type { ReactNode } from 'react';
import { amendRoute } from '../shell/route.js';
import { Icon } from '../ui/icon.js';
import { NO_SELECTION } from './view.js';

/** Frames the details of whatever is selected, beside the model. */
export function Details({ title, children }: { title: string; children: ReactNode }): ReactNode {
  const close = (): void => amendRoute(NO_SELECTION);
  return (
    <section className="details" aria-label="Details">
      <div className="details-heading">
        <h2 aria-live="polite">{title}</h2>
        <button className="quiet" aria-label="Close the details" onClick={close}>
          <Icon name="close" />
        </button>
      </div>
      <div className="stack" tabIndex={0} role="group" aria-label={title}>
        {children}
      </div>
    </section>
  );
}
