import { z } from 'zod';
import type { LifecycleState } from '../account/asset-store.js';
import type { AssetAction } from '../account/permissions.js';
import type { Api } from '../api.js';
import { read } from '../errors.js';
import { selectAssets, selector } from '../search/asset-search.js';
import { itemsAt } from '../search/results.js';
import type { DashState } from '../state.js';

const transitions = {
  STAGED_TO_PENDING_APPROVAL: ['STAGED', 'PENDING_APPROVAL', 'SEND_ASSET_FOR_APPROVAL'],
  STAGED_TO_LIVE: ['STAGED', 'LIVE', 'PROMOTE_ASSET_TO_LIVE'],
  PENDING_APPROVAL_TO_LIVE: ['PENDING_APPROVAL', 'LIVE', 'PROMOTE_ASSET_TO_LIVE'],
  LIVE_TO_BINNED: ['LIVE', 'BINNED', 'BIN_ASSET'],
  BINNED_TO_LIVE: ['BINNED', 'LIVE', 'PROMOTE_ASSET_TO_LIVE'],
} satisfies Record<string, [from: LifecycleState, to: LifecycleState, needs: AssetAction]>;

const transitionRequest = z.object({
  selector,
  transition: z.enum(Object.keys(transitions) as (keyof typeof transitions)[]),
});

export function lifecycleRoutes(api: Api, state: DashState): void {
  api.user('POST', '/asset-lifecycle-transition-batch-jobs', ({ caller, body }) => {
    caller.requireUser();
    const request = read(transitionRequest, body);
    const [from, to, needs] = transitions[request.transition];
    const positions = selectAssets(state, caller, request.selector, needs);
    // This job has no `result`, so an asset in another state is silently skipped.
    return state.jobs.start('lifecycleTransition', caller.id, positions.length, () => {
      for (const asset of itemsAt(state.assets, positions)) {
        if (asset.state === from) state.setLifecycle(asset.id, to);
      }
    });
  });

  api.user('GET', '/asset-lifecycle-transition-batch-jobs/:id', ({ caller, id }) =>
    state.jobs.poll('lifecycleTransition', id, caller.id),
  );
}
