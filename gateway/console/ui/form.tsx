import type { ReactNode } from 'react';
import { Notice } from './notice.js';
import { useAction } from './use-action.js';

interface FormProps {
  /** Gives the text of the submit button. */
  action: string;
  isDangerous?: boolean;
  /** If this throws, the error is shown and the fields keep their values. */
  onSubmit(values: FormData): unknown;
  children: ReactNode;
}

export function Form({ action, isDangerous, onSubmit, children }: FormProps): ReactNode {
  const { run, isBusy, problem } = useAction(onSubmit);
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        run(new FormData(event.currentTarget));
      }}
      onKeyDown={(event) => {
        // Enter in a picker's search box means to search, and must not send the form.
        if (event.key === 'Enter' && (event.target as Element).matches('[type=search]'))
          event.preventDefault();
      }}
    >
      {children}
      {problem && <Notice tone="bad">{problem}</Notice>}
      <button className={isDangerous ? 'danger' : 'primary'} aria-busy={isBusy}>
        {action}
      </button>
    </form>
  );
}

export function textOf(values: FormData, name: string): string {
  return String(values.get(name) ?? '').trim();
}

export function Field({
  label,
  hint,
  children,
}: {
  label: string;
  hint?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <label className="field">
      <span>{label}</span>
      {children}
      {hint && <small>{hint}</small>}
    </label>
  );
}

interface CheckProps {
  name: string;
  value?: string;
  defaultChecked?: boolean;
  checked?: boolean;
  onChange?(): void;
  children: ReactNode;
}

export function Check({ children, ...input }: CheckProps): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" {...input} />
      <span>{children}</span>
    </label>
  );
}

/** Renders the options of a select from a map of values to labels. */
export function Options({ labels }: { labels: Record<string, string> }): ReactNode {
  return Object.entries(labels).map(([value, label]) => (
    <option key={value} value={value}>
      {label}
    </option>
  ));
}
