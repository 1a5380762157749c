import { type ReactNode, useId, useLayoutEffect, useRef, useState } from 'react';
import { Icon } from './icon.js';

interface DialogProps {
  title: string;
  isWide?: boolean;
  onClose(): void;
  children: ReactNode;
}

/**
 * Wraps the browser's own modal dialog, which keeps the focus inside, closes on Escape and gives
 * the focus back.
 */
export function Dialog({ title, isWide, onClose, children }: DialogProps): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    element?.querySelector<HTMLElement>('input, select')?.focus();
    return () => element?.close();
  }, []);

  return (
    <dialog
      ref={dialog}
      className={isWide ? 'wide' : undefined}
      aria-labelledby={titleId}
      // React bubbles this event, so a dialog also receives it from the dialogs inside it.
      onClose={({ target }) => target === dialog.current && onClose()}
    >
      <div className="dialog-heading">
        <h2 id={titleId}>{title}</h2>
        <button className="quiet" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      </div>
      {children}
    </dialog>
  );
}

interface DialogButtonProps {
  text: string;
  /**
   * Titles the dialog, and names the button for a screen reader. The default is the button's text.
   */
  title?: string;
  className?: string;
  isWide?: boolean;
  children(close: () => void): ReactNode;
}

export function DialogButton({
  text,
  title = text,
  className,
  isWide,
  children,
}: DialogButtonProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  return (
    <>
      <button className={className} aria-label={title} onClick={() => setOpen(true)}>
        {text}
      </button>
      {isOpen && (
        <Dialog title={title} isWide={isWide} onClose={close}>
          {children(close)}
        </Dialog>
      )}
    </>
  );
}
