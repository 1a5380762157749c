import { type ChildProcess, spawn } from 'node:child_process';
import { setPriority } from 'node:os';
import { createInterface } from 'node:readline';
import type { Duplex } from 'node:stream';
import { ApiError, UserError } from '../errors/errors.js';
import { builtEntry } from '../runtime/package-root.js';
import { type Caps, memoryCapPassed, timeCapPassed } from './caps.js';
import {
  CHANNEL,
  type ChildMessage,
  type CompanionQuestion,
  OUT_OF_MEMORY,
  type ScratchFile,
  type TaskEnding,
  type TaskRequest,
} from './protocol.js';

export interface TaskHooks {
  signal: AbortSignal;
  progress(share: number): void;
  findCompanion(question: CompanionQuestion): Promise<ScratchFile | null>;
}

export type Done = Extract<TaskEnding, { type: 'done' }>;

/** A parser is given only these environment variables, since the others may hold secrets. */
const PASSED_ON = /^(PATH|SystemRoot|TMPDIR|TEMP|LANG|LD_LIBRARY_PATH|NODE_V8_COVERAGE)$/i;
/**
 * This gives a process a quarter of a contested core. With less, a busy machine would run tasks
 * into their time cap.
 */
const NICENESS = 5;
const KEPT_OUTPUT = 8192;
/**
 * A process that holds more than this is replaced, or the last task's garbage would count against
 * the next one's cap.
 */
const MAX_IDLE_MEMORY = 256 * 2 ** 20;

/** One child process, seen from the server. */
export class MeshProcess {
  /** Resolves when the process has gone. */
  readonly ended: Promise<void>;
  isUsable = true;

  private readonly child: ChildProcess;
  private readonly channel: Duplex;
  private readonly lines: AsyncIterator<string, undefined>;
  private output = '';
  private stopReason?: unknown;

  constructor(private readonly caps: Caps) {
    const heap = `--max-old-space-size=${Math.ceil(caps.memory / 2 ** 20)}`;
    const entry = builtEntry('platform/mesh-pool/child/main.js');
    this.child = spawn(process.execPath, [heap, entry, `${caps.memory}`, `${process.pid}`], {
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
      env: Object.fromEntries(Object.entries(process.env).filter(([key]) => PASSED_ON.test(key))),
      windowsHide: true,
    });
    this.ended = new Promise((resolve) => this.child.once('close', () => resolve()));
    this.child.on('exit', () => (this.isUsable = false)).on('error', (error) => this.stop(error));
    this.child.stderr?.on('data', (text) => {
      this.output = `${this.output}${text}`.slice(-KEPT_OUTPUT);
    });
    this.channel = this.child.stdio[CHANNEL] as Duplex;
    // A broken pipe means that the process has died, which `run` reports.
    const reader = createInterface({ input: this.channel }).on('error', () => {});
    this.lines = reader[Symbol.asyncIterator]();
    this.channel.on('error', () => {});
    yieldToServer(this.child);
  }

  /** Kills the process if the task passes a cap or is aborted. */
  async run(request: TaskRequest, hooks: TaskHooks): Promise<Done> {
    const abort = (): void => this.stop(hooks.signal.reason);
    hooks.signal.throwIfAborted();
    hooks.signal.addEventListener('abort', abort);
    try {
      const ending = await this.exchange(request, hooks);
      if (ending.type === 'done') return ending;
      if (ending.type === 'refused') throw new UserError(ending.code, ending.message, ending.field);
      this.stop();
      if (ending.stack.includes('allocation failed')) throw memoryCapPassed(this.caps.memory);
      const failure = new Error(`The mesh task "${request.task}" failed: ${ending.stack}`);
      throw Object.assign(failure, { code: ending.systemCode });
    } finally {
      hooks.signal.removeEventListener('abort', abort);
    }
  }

  stop(reason?: unknown): void {
    this.isUsable = false;
    this.stopReason ??= reason;
    this.child.kill('SIGKILL');
  }

  private async exchange(request: TaskRequest, hooks: TaskHooks): Promise<TaskEnding> {
    let timeLeft = this.caps.time;
    const expire = (): void => this.stop(timeCapPassed(this.caps.time));
    this.send(request);
    if (!(await this.receive())) throw await this.exitReason();
    hooks.progress(0);
    for (;;) {
      // The clock runs only while the process works, and not while a vendor is asked for a texture.
      const [timer, since] = [setTimeout(expire, Math.max(timeLeft, 0)), performance.now()];
      const message = await this.receive().finally(() => clearTimeout(timer));
      timeLeft -= performance.now() - since;

      if (!message) throw await this.exitReason();
      if (message.type === 'progress') hooks.progress(message.share);
      else if (message.type === 'companion') {
        await hooks.findCompanion(message).then(
          (file) => this.send(file),
          (error: unknown) => this.stop(error),
        );
      } else {
        if (message.rss > Math.min(MAX_IDLE_MEMORY, this.caps.memory / 2)) this.stop();
        return message;
      }
    }
  }

  private send(message: TaskRequest | ScratchFile | null): void {
    this.channel.write(`${JSON.stringify(message)}\n`);
  }

  /** Returns undefined once the process has died, perhaps in the middle of a line. */
  private async receive(): Promise<ChildMessage | undefined> {
    try {
      const { value } = await this.lines.next();
      return value === undefined ? undefined : (JSON.parse(value) as ChildMessage);
    } catch {
      return undefined;
    }
  }

  private async exitReason(): Promise<unknown> {
    this.stop();
    await this.ended;
    if (this.stopReason) return this.stopReason;
    if (this.output.includes(OUT_OF_MEMORY)) return memoryCapPassed(this.caps.memory);
    const { signalCode, exitCode } = this.child;
    if (signalCode !== 'SIGKILL') {
      return new Error(`A mesh process ended with ${signalCode ?? exitCode}: ${this.output}`);
    }
    const message = 'The mesh process was killed, perhaps because the machine ran out of memory.';
    return new ApiError('INTERNAL_SERVER_ERROR', message, { retryable: true });
  }
}

/** Queries come before conversions when cores are short. */
function yieldToServer({ pid }: ChildProcess): void {
  try {
    if (pid) setPriority(pid, NICENESS);
  } catch {
    // The server itself already runs at a lower priority than that.
  }
}
