/** Tries a short cut less and less often while it keeps failing, since a failure wastes its work. */
export class Backoff {
  private failures = 0;
  private turnsToSkip = 0;

  /** Whether to try this time. */
  isDue(): boolean {
    if (this.turnsToSkip === 0) return true;
    this.turnsToSkip--;
    return false;
  }

  note(hasWorked: boolean): void {
    this.turnsToSkip = hasWorked ? 0 : this.failures;
    this.failures = hasWorked ? 0 : this.failures + 1;
  }
}
