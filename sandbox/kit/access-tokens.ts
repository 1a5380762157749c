/** Tracks the access tokens that a vendor has issued, so that a switch can expire them. */
export class AccessTokens {
  private readonly expiries = new Map<string, number>();

  /** Records a token of any format, and returns it. */
  issue(token: string, lifetimeSeconds: number): string {
    this.expiries.set(token, Date.now() + lifetimeSeconds * 1000);
    return token;
  }

  status(token: string | undefined): 'valid' | 'expired' | 'unknown' {
    const expiry = this.expiries.get(token ?? '');
    if (expiry === undefined) return 'unknown';
    return expiry > Date.now() ? 'valid' : 'expired';
  }

  expireAll(): void {
    for (const token of this.expiries.keys()) this.expiries.set(token, 0);
  }
}
