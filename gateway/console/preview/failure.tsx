import type { ReactNode } from 'react';
import type { Answer } from '../graph/use-answer.js';
import { Loaded } from '../ui/loaded.js';

/** Reports and retries a request that has no place of its own on the page, such as one for colours. */
export function Failure({ of, lead }: { of: Answer<unknown>; lead?: string }): ReactNode {
  return (
    <div className="failure bad">
      {lead && <strong>{lead}</strong>}
      <Loaded result={{ ...of, data: undefined, previousData: undefined }}>{() => null}</Loaded>
    </div>
  );
}
