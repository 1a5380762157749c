import { ApiError } from '../../platform/errors/errors.js';
import { withSignal } from '../../platform/runtime/abort.js';

const MAX_WAIT_MS = 60_000;

export interface Reservation {
  /** Releases all but this many bytes. */
  shrinkTo(bytes: number): void;
}

interface Waiter {
  bytes: number;
  admit(): void;
}

/**
 * Limits the memory that one key's large requests or answers hold. Waiters are served in order of
 * arrival.
 */
export class ByteSemaphore {
  private readonly waiting = new Set<Waiter>();

  constructor(
    private free: number,
    private readonly contents: 'requests' | 'answers',
  ) {}

  /** Waits for the bytes, and reserves them until they are released or `signal` aborts. */
  async take(bytes: number, signal: AbortSignal): Promise<Reservation> {
    signal.throwIfAborted();
    let held = 0;
    const release = (): void => reservation.shrinkTo(0);
    const reservation: Reservation = {
      shrinkTo: (kept) => {
        this.free += Math.max(held - kept, 0);
        held = Math.min(held, kept);
        if (held === 0) signal.removeEventListener('abort', release);
        this.admit();
      },
    };
    const timeout = { ms: MAX_WAIT_MS, reason: () => this.tooLong() };
    await withSignal(
      [signal],
      timeout,
      (either) =>
        new Promise<void>((resolve, reject) => {
          const admit = (): void => {
            held = bytes;
            signal.addEventListener('abort', release);
            resolve();
          };
          const waiter = { bytes, admit };
          either.addEventListener('abort', () => {
            this.waiting.delete(waiter);
            reject(either.reason as Error);
            this.admit();
          });
          this.waiting.add(waiter);
          this.admit();
        }),
    );
    return reservation;
  }

  private admit(): void {
    for (const waiter of this.waiting) {
      if (waiter.bytes > this.free) return;
      this.waiting.delete(waiter);
      this.free -= waiter.bytes;
      waiter.admit();
    }
  }

  private tooLong(): ApiError {
    const message = `The key's other large ${this.contents} kept this one waiting for ${MAX_WAIT_MS / 1000} s.`;
    return new ApiError('RATE_LIMITED', message, { retryAfter: 1 });
  }
}
