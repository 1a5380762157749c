import { type ReactNode, useState } from 'react';
import { ActionButton } from './action-button.js';

/** Copies a text to the clipboard. `label` is the button's text. */
export function CopyButton({ text, label = 'Copy' }: { text: string; label?: string }): ReactNode {
  const [copied, setCopied] = useState<string>();

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // A page that is served over plain HTTP has no clipboard, except on localhost.
      throw new Error('The browser does not let this page copy. Select the text and copy it.');
    }
    setCopied(text);
  }

  return (
    <>
      <ActionButton onPress={copy}>{label}</ActionButton>
      <span role="status" className="muted small">
        {copied === text && 'Copied'}
      </span>
    </>
  );
}
