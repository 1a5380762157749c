/** `crypto.randomUUID` would do, but a page that is served over plain HTTP does not have it. */
export function newIdempotencyKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}
