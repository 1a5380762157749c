import { createContext, useContext } from 'react';
import type { ViewerQuery } from '../generated/operations.js';

type Viewer = ViewerQuery['viewer'];

export const CurrentViewer = createContext<Viewer | undefined>(undefined);

/** Returns whoever is signed in. The shell provides it to every page. */
export function useViewer(): Viewer {
  return useContext(CurrentViewer) as Viewer;
}
