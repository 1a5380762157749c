import { once } from 'node:events';
import type { Socket } from 'node:net';
import type { WebSocket } from '@fastify/websocket';
import { messageOf } from '../../platform/errors/errors.js';
import type { Reservation } from '../limits/byte-semaphore.js';
import type { Limits } from '../limits/over-limit.js';
import { LARGE_BYTES, type Share } from '../limits/shares.js';
import { requestEnded } from './contexts.js';

/** These close codes come from RFC 6455 and its registry. */
export const TOO_BIG = 1009;
export const TRY_LATER = 1013;

/**
 * A socket may send this much before its key is known, which is twice Node's limit on a request's
 * headers.
 */
const MAX_HANDSHAKE_BYTES = 32 * 1024;
/** A socket may have this many operations under way, on top of the key's limit on subscriptions. */
const MAX_OPERATIONS = 32;
const KEEP_ALIVE_MS = 12_000;
/** A client's ping or pong frame takes this many bytes besides its payload. */
const CONTROL_FRAME_BYTES = 6;
const MAX_REASON_BYTES = 123;

/** Shortens a reason to fit a close frame, since it may quote an operation's id. */
export function closeReason(reason = ''): string {
  return reason.slice(0, MAX_REASON_BYTES).replace(/[^ -~]/g, '?');
}

/** Closes a socket without reading any more of what it sends. */
export function hangUp(socket: WebSocket, code?: number, reason?: string): void {
  socket.close(code, closeReason(reason));
  socket.pause();
  setTimeout(() => socket.terminate(), 1000).unref();
}

/** Reads a WebSocket only as fast as its answers are taken, and within its key's share of memory. */
export class MeteredSocket {
  /** This is set once the key is known. */
  share?: Share;
  /** Resolves when the message's operation has ended. It must never reject. */
  onMessage: (text: string) => Promise<void> = async () => {};
  private readonly closing = new AbortController();
  readonly signal: AbortSignal = this.closing.signal;

  private readonly inbox: { data: Buffer; reservation?: Reservation }[] = [];
  /** Tracks the size of the message that is still arriving, and the memory reserved for it. */
  private arriving: { bytes: number; reservation?: Reservation } = { bytes: 0 };
  private hasFinishedOne = false;
  private handshakeBytes = 0;
  private running = 0;
  private onEnded = (): void => {};
  private isBusy = false;
  private awaitsPong = false;

  constructor(
    private readonly socket: WebSocket,
    private readonly raw: Socket,
    private readonly limits: Limits,
  ) {
    const keepAlive = setInterval(() => this.ping(), KEEP_ALIVE_MS);
    socket.on('message', (data: Buffer) => {
      this.inbox.push({ data, reservation: this.arriving.reservation });
      this.arriving = { bytes: 0 };
      this.hasFinishedOne = true;
      void this.serve();
    });
    const discount = ({ length }: Buffer): void => {
      this.arriving.bytes -= length + CONTROL_FRAME_BYTES;
    };
    socket.on('ping', discount).on('pong', discount);
    socket.on('pong', () => (this.awaitsPong = false));
    socket.once('close', () => {
      clearInterval(keepAlive);
      this.closing.abort(requestEnded);
    });
    // `ws` emits a message only once it is complete, so raw bytes are counted too. Its listener
    // sees each chunk before this one does.
    raw.on('data', ({ length }: Buffer) => this.count(length));
  }

  private count(bytes: number): void {
    this.arriving.bytes = this.hasFinishedOne ? 0 : this.arriving.bytes + bytes;
    this.hasFinishedOne = false;
    if (this.share || (this.handshakeBytes += bytes) <= MAX_HANDSHAKE_BYTES)
      return void this.serve();
    hangUp(
      this.socket,
      TOO_BIG,
      `At most ${MAX_HANDSHAKE_BYTES} bytes may come before connection_ack.`,
    );
  }

  /** Pauses the socket until every message received so far has been started. */
  private async serve(): Promise<void> {
    const { socket, raw, signal, limits } = this;
    if (this.isBusy) return;
    this.isBusy = true;
    socket.pause();
    try {
      do {
        await this.share?.turn();
        if (raw.writableNeedDrain) await once(raw, 'drain', { signal });
        while (this.running >= limits.subscriptions + MAX_OPERATIONS) {
          await new Promise<void>((resolve) => (this.onEnded = resolve));
        }
        if (socket.readyState === socket.OPEN) this.begin();
        else this.inbox.length = 0;
      } while (this.inbox.length > 0);
      const { arriving } = this;
      if (arriving.bytes > LARGE_BYTES) {
        arriving.reservation ??= await this.share?.requests.take(limits.bodySize, signal);
      }
    } catch (error) {
      return hangUp(socket, TRY_LATER, messageOf(error));
    }
    this.isBusy = false;
    if (this.handshakeBytes <= MAX_HANDSHAKE_BYTES) socket.resume();
  }

  private begin(): void {
    const message = this.inbox.shift();
    if (!message) return;
    const { data, reservation } = message;
    reservation?.shrinkTo(data.length);
    this.running++;
    void this.onMessage(data.toString()).then(() => {
      reservation?.shrinkTo(0);
      this.running--;
      this.onEnded();
    });
  }

  private ping(): void {
    // While the server has paused the socket, a pong may be waiting unread.
    const isHeldBack = this.isBusy && !this.raw.writableNeedDrain;
    if (this.awaitsPong && !isHeldBack) return this.socket.terminate();
    this.awaitsPong = true;
    if (this.socket.readyState === this.socket.OPEN) this.socket.ping();
  }
}
