import { setTimeout as sleep } from 'node:timers/promises';
import type { AccessTokens } from './access-tokens.js';
import { matches, type LoggedRequest, type RequestPattern } from './request-log.js';

export interface Selection extends RequestPattern {
  /** Sets how many requests are affected: 1 by default, but all for `outage` and `delay`. */
  times?: number;
  /** Sets how many matching requests pass untouched first. */
  skip?: number;
}

/** `after` lets the vendor act, so that only its answer is lost or late. */
export type Phase = 'before' | 'after';

export interface Failure extends Selection {
  when?: Phase;
  /** The default is 500. `reset` drops the connection without an answer. */
  status?: number | 'reset';
  /** A string is sent as it is, anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
}

export interface Hold {
  /** Resolves when the first request is being held. */
  reached: Promise<LoggedRequest>;
  release(): void;
}

export type Fault =
  | { kind: 'wait'; until(request: LoggedRequest): Promise<unknown> }
  | { kind: 'answer'; status: number; headers: Record<string, string>; body: string }
  | { kind: 'reset' }
  | { kind: 'cut' }
  | { kind: 'reshape'; change(json: unknown): unknown };

interface Rule {
  pattern: RequestPattern;
  phase: Phase;
  fault: Fault;
  skip: number;
  left: number;
}

/** Injects faults into a server's responses. The faults add up, and `reset` ends them all. */
export class Switches {
  private rules: Rule[] = [];
  private untilReset = gate();

  constructor(private readonly tokens: AccessTokens) {}

  /** Every request gets a 503, or the given failure, until `reset`. */
  outage(failure: Failure = {}): void {
    this.fail({ status: 503, times: Infinity, ...failure });
  }

  delay(milliseconds: number, selection: Selection = {}): void {
    const { opened } = this.untilReset;
    const until = () => Promise.race([sleep(milliseconds, null, { ref: false }), opened]);
    this.add({ times: Infinity, ...selection }, 'before', { kind: 'wait', until });
  }

  /** Answers 429, with `Retry-After` in seconds (1 by default) or as an HTTP date. */
  throttle({ retryAfter = 1, ...rest }: Selection & { retryAfter?: number | string } = {}): void {
    this.fail({ ...rest, status: 429, headers: { 'retry-after': String(retryAfter) } });
  }

  /** Expires every access token issued so far. Refresh tokens stay valid. */
  expireTokens(): void {
    this.tokens.expireAll();
  }

  /** Announces the whole answer, sends half of it and drops the connection. */
  cutBody(selection: Selection = {}): void {
    this.add(selection, 'after', { kind: 'cut' });
  }

  /** Answers as a proxy's maintenance page would, with status 200 by default. */
  answerHtml(selection: Selection & { status?: number } = {}): void {
    const body = '<!doctype html><title>Maintenance</title><h1>We will be back shortly</h1>';
    this.fail({ status: 200, ...selection, body, headers: { 'content-type': 'text/html' } });
  }

  /** Passes a JSON answer through `change`, which by default moves it under a new key. */
  changeShape(options: Selection & { change?: (json: unknown) => unknown } = {}): void {
    const { change = (json: unknown) => ({ version: 2, payload: json }) } = options;
    this.add(options, 'after', { kind: 'reshape', change });
  }

  fail({ when = 'before', status = 500, body, headers, ...selection }: Failure = {}): void {
    if (status === 'reset') return this.add(selection, when, { kind: 'reset' });
    body ??= { message: `The sandbox was switched to answer ${status}.` };
    this.add(selection, when, {
      kind: 'answer',
      status,
      headers: { 'content-type': 'application/json', ...headers },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
  }

  /** Keeps requests waiting until `release` or `reset`. */
  hold({ when = 'before', ...selection }: Selection & { when?: Phase } = {}): Hold {
    const { opened, open } = gate();
    const released = Promise.race([opened, this.untilReset.opened]);
    const reached = new Promise<LoggedRequest>((resolve) => {
      const until = (request: LoggedRequest) => {
        resolve(request);
        return released;
      };
      this.add(selection, when, { kind: 'wait', until });
    });
    return { reached, release: open };
  }

  reset(): void {
    this.rules = [];
    this.untilReset.open();
    this.untilReset = gate();
  }

  /**
   * Consumes and returns the faults that apply to this request, up to the first that ends it. Only
   * the server calls this.
   */
  take(phase: Phase, request: LoggedRequest): Fault[] {
    const faults: Fault[] = [];
    for (const rule of this.rules) {
      if (rule.phase !== phase || rule.left <= 0 || !matches(rule.pattern, request)) continue;
      if (rule.skip-- > 0) continue;
      rule.left--;
      faults.push(rule.fault);
      if (rule.fault.kind !== 'wait') break;
    }
    return faults;
  }

  private add({ method, path, times = 1, skip = 0 }: Selection, phase: Phase, fault: Fault): void {
    this.rules.push({ pattern: { method, path }, phase, fault, skip, left: times });
  }
}

function gate(): { opened: Promise<void>; open(): void } {
  let open!: () => void;
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}
