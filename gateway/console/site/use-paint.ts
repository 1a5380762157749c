import { useMemo } from 'react';
import type { ChangeKind, ElementFilter } from '../generated/operations.js';
import type { Paint } from '../preview/paint.js';
import { type Answer, useAnswer } from '../graph/use-answer.js';
import type { Params } from '../shell/route.js';
import { type Change, changeKinds, changesSince, featureIdsOf, MATCH } from './building.js';
import { filterOf } from './view.js';

export interface Painting {
  paint: Paint;
  /** Shows the removed elements, which only the earlier file has. */
  overlay?: { fileId: string; paint: Paint };
  /** Holds the changes on the storey that shows. */
  changes: Answer<Change[] | undefined>;
  /** Any of these may fail, which the page must then say. */
  lookups: Answer<unknown>[];
}

function useFeatureIds(id?: string, filter?: ElementFilter): Answer<number[] | undefined> {
  return useAnswer([id, filter], async (ask) =>
    id && filter ? featureIdsOf(ask, id, filter) : undefined,
  );
}

/** Colours a building as the URL says. `id` is its file's, once that has been read. */
export function usePaint(id: string | undefined, params: Params, globalIds: string[]): Painting {
  const { storey, since, element } = params;
  const onStorey = useFeatureIds(id, storey ? { storeyIds: [storey] } : undefined);
  const matching = useFeatureIds(id, since ? undefined : filterOf(params));
  const chosen = useFeatureIds(id, globalIds.length > 0 ? { globalIds } : undefined);
  const all = useAnswer([id, since], async (ask) =>
    id && since ? changesSince(ask, id, since) : undefined,
  );
  // The last colours stay until the next have come, so that the model does not flash.
  const [only, matches, selected] = [onStorey, matching, chosen].map(({ error, previousData }) =>
    error ? undefined : previousData,
  );
  const changes = useMemo(
    () =>
      all.data?.filter(
        ({ after, before }) => !storey || (after ?? before)?.storey?.globalId === storey,
      ),
    [all.data, storey],
  );

  const painted = useMemo((): Pick<Painting, 'paint' | 'overlay'> => {
    if (!changes || !since) {
      const groups = matches && [{ ids: matches, look: MATCH }];
      return { paint: { rest: matches ? 'ghost' : 'own', groups, only, selected } };
    }
    const group = (kind: ChangeKind, among = changes): NonNullable<Paint['groups']>[number] => ({
      ids: among.flatMap((each) =>
        each.kind === kind ? ((each.after ?? each.before)?.featureId ?? []) : [],
      ),
      look: changeKinds[kind].look,
    });
    const removed = group('DELETED');
    const picked = group(
      'DELETED',
      changes.filter(({ globalId }) => globalId === element),
    );
    const earlier: Paint = { rest: 'hidden', groups: [removed], selected: picked.ids };
    return {
      paint: { rest: 'ghost', groups: [group('CREATED'), group('UPDATED')], only, selected },
      overlay: removed.ids.length > 0 ? { fileId: since, paint: earlier } : undefined,
    };
  }, [changes, since, element, only, matches, selected]);

  const listed = { ...all, data: changes, previousData: undefined };
  return { ...painted, changes: listed, lookups: [onStorey, matching, chosen] };
}
