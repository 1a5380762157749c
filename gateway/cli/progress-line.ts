/** Work that ends sooner than this shows no progress at a terminal. */
const QUIET_MS = 300;
const BAR_WIDTH = 24;
const ERASE = '\r\x1b[K';

/** Shows progress as a bar at a terminal, and anywhere else as one line for every 10%. */
export class ProgressLine {
  private readonly start = performance.now();
  private shown = -1;
  private isDrawn = false;

  /** If `isWanted` is undefined, progress is shown only at a terminal. */
  constructor(
    private readonly isWanted: boolean | undefined,
    private readonly stream = process.stderr,
  ) {}

  show(share: number, label: string): void {
    const { isTTY, columns } = this.stream;
    if (!(this.isWanted ?? (isTTY && performance.now() - this.start > QUIET_MS))) return;
    const percent = isTTY ? Math.floor(share * 100) : Math.floor(share * 10) * 10;
    if (percent === this.shown) return;
    this.shown = percent;
    const text = `${String(percent).padStart(3)}% ${label}`;
    if (!isTTY) return void this.stream.write(`${text}\n`);
    const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    this.stream.write(ERASE + `${bar} ${text}`.slice(0, (columns || 80) - 1));
    this.isDrawn = true;
  }

  /** Erases the bar, to make way for other output. */
  clear(): void {
    if (!this.isDrawn) return;
    this.stream.write(ERASE);
    this.isDrawn = false;
    this.shown = -1;
  }
}
