import { useRef, useState } from 'react';
import { problemOf } from '../graph/problems.js';

export interface Action<Args extends unknown[]> {
  /** Does nothing while an earlier run is under way. */
  run(...args: Args): void;
  isBusy: boolean;
  /** Says why the last run failed. */
  problem?: string;
}

export function useAction<Args extends unknown[]>(work: (...args: Args) => unknown): Action<Args> {
  const [state, setState] = useState<{ isBusy: boolean; problem?: string }>({ isBusy: false });
  // The state lags by a render, in which a second press could start the work again.
  const isRunning = useRef(false);

  async function attempt(args: Args): Promise<void> {
    isRunning.current = true;
    setState({ isBusy: true });
    try {
      await work(...args);
      setState({ isBusy: false });
    } catch (error) {
      setState({ isBusy: false, problem: problemOf(error).message });
    }
    isRunning.current = false;
  }

  return { ...state, run: (...args) => void (isRunning.current || attempt(args)) };
}
