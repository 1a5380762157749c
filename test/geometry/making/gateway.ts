import { useGateway } from '../conversion/requests.js';

/** Starts a gateway for the enclosing `describe`, with a thumbnail limit that a test can exceed. */
export function useMeshGateway() {
  const started = useGateway(() => ({ config: { mesh: { thumbnailLimit: '64KiB' } } }));
  return () => started.gateway;
}
