import { useReactiveVar, useSubscription } from '@apollo/client/react';
import { useEffect, useEffectEvent, useState } from 'react';
import { ChangedDocument } from '../generated/operations.js';
import { isSocketOpen, RETRY_MS } from '../graph/client.js';

/** Changes within this time cause one reload, since a sync sends them by the thousand. */
const DEBOUNCE_MS = 600;

/**
 * Calls `reload` after changes, and after any time in which some may have been missed. It returns
 * true while the subscription is live.
 */
export function useChanges(reload: () => void): boolean {
  const [isBehind, setBehind] = useState(false);
  // The gateway ends the subscription when the key's sites change, or its database is unavailable.
  const [hasEnded, setEnded] = useState(false);
  const isLive = useReactiveVar(isSocketOpen) && !hasEnded;
  useSubscription(ChangedDocument, {
    fetchPolicy: 'no-cache',
    ignoreResults: true,
    skip: hasEnded,
    onData: () => setBehind(true),
    onError: () => setEnded(true),
    onComplete: () => setEnded(true),
  });
  useEffect(() => {
    if (!hasEnded) return undefined;
    const timer = setTimeout(() => setEnded(false), RETRY_MS);
    return () => clearTimeout(timer);
  }, [hasEnded]);
  useEffect(() => setBehind(isLive), [isLive]);

  const catchUp = useEffectEvent(() => {
    setBehind(false);
    reload();
  });
  useEffect(() => {
    if (!isBehind) return undefined;
    const timer = setTimeout(() => catchUp(), DEBOUNCE_MS);
    return () => clearTimeout(timer);
  }, [isBehind]);
  return isLive;
}
