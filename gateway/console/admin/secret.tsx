import type { ReactNode } from 'react';
import { CopyButton } from '../ui/copy-button.js';
import { Notice } from '../ui/notice.js';

interface Props {
  /** Says what the secret is, such as "key". */
  noun: string;
  secret: string;
  children?: ReactNode;
}

export function Secret({ noun, secret, children }: Props): ReactNode {
  return (
    <div className="stack">
      <Notice tone="good">Copy the {noun} now. It is shown this once.</Notice>
      <input
        className="secret"
        aria-label={`The new ${noun}`}
        value={secret}
        readOnly
        autoFocus
        onFocus={({ target }) => target.select()}
      />
      <div className="row">
        <CopyButton text={secret} />
      </div>
      {children && <p className="muted">{children}</p>}
    </div>
  );
}
