import type { ReactNode } from 'react';
import { Notice } from './notice.js';
import { useAction } from './use-action.js';

interface Props {
  onPress(): unknown;
  /** Names the button for a screen reader, where many buttons have the same text. */
  label?: string;
  className?: string;
  children: ReactNode;
}

/**
 * Renders a button that shows when its action is running, and why it failed. It is never
 * `disabled`, which would drop the focus.
 */
export function ActionButton({ onPress, label, className, children }: Props): ReactNode {
  const { run, isBusy, problem } = useAction(onPress);
  return (
    <>
      <button
        type="button"
        className={className}
        aria-label={label}
        aria-busy={isBusy}
        onClick={() => run()}
      >
        {children}
      </button>
      {problem && <Notice tone="bad">{problem}</Notice>}
    </>
  );
}
