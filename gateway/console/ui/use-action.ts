import { useState } from 'react';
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

  async function attempt(args: Args): Promise<void> {
    setState({ isBusy: true });
    try {
      await work(...args);
      setState({ isBusy: false });
    } catch (error) {
      setState({ isBusy: false, problem: problemOf(error).message });
    }
  }

  return { ...state, run: (...args) => void (state.isBusy || attempt(args)) };
}
