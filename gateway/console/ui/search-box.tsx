import { type ReactNode, useEffect, useRef } from 'react';

const PAUSE_MS = 250;

interface Props {
  label: string;
  value: string;
  /** This is called once the typing pauses. */
  onSearch(text: string): void;
}

export function SearchBox({ label, value, onSearch }: Props): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<number>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  useEffect(() => {
    // A link or Back can change the search too, but must not overwrite what the user is typing.
    if (input.current && input.current !== document.activeElement) input.current.value = value;
  }, [value]);

  function schedule(text: string): void {
    clearTimeout(timer.current);
    timer.current = setTimeout(() => onSearch(text.trim()), PAUSE_MS);
  }

  return (
    <input
      ref={input}
      type="search"
      aria-label={label}
      placeholder={label}
      defaultValue={value}
      onChange={({ currentTarget }) => schedule(currentTarget.value)}
    />
  );
}
