import { useState } from 'react';
import { ElementAtDocument } from '../generated/operations.js';
import type { Hit } from '../preview/paint.js';
import { type Answer, useAnswer } from '../graph/use-answer.js';
import { amendRoute } from '../shell/route.js';
import { bimIn } from './building.js';
import { NO_SELECTION, pointParam } from './view.js';

interface Picking {
  pick(hit: Hit | undefined): void;
  lookup: Answer<unknown>;
}

/** Puts the latest click in the URL, with the GlobalId of its element, which outlasts a feature id. */
export function usePick(isBuilding: boolean): Picking {
  const [click, setClick] = useState<{ count: number; hit?: Hit }>({ count: 0 });
  const lookup = useAnswer([click.count], async (ask, signal) => {
    const { count, hit } = click;
    if (count === 0) return;
    const { fileId: id, featureId } = hit ?? {};
    const found =
      isBuilding && id && featureId !== undefined
        ? bimIn(await ask(ElementAtDocument, { id, featureId })).element
        : null;
    signal.throwIfAborted();
    amendRoute({ ...NO_SELECTION, element: found?.globalId, at: hit && pointParam(hit.point) });
  });
  return { lookup, pick: (hit) => setClick(({ count }) => ({ count: count + 1, hit })) };
}
