const [LF, CR] = Buffer.from('\n\r');
const STEP = 4096;

/** Finds the line of any byte, quickly enough for a file that has a warning on every line. */
export class LineIndex {
  /** This holds the line at every `STEP` bytes, as far as has been asked. */
  private readonly marks = [1];

  constructor(private readonly bytes: Uint8Array) {}

  lineAt(offset: number): number {
    const { marks } = this;
    const mark = Math.floor(offset / STEP);
    for (let i = marks.length; i <= mark; i++) {
      marks.push(marks[i - 1] + this.countEnds((i - 1) * STEP, i * STEP));
    }
    return marks[mark] + this.countEnds(mark * STEP, offset);
  }

  private countEnds(start: number, end: number): number {
    const { bytes } = this;
    let count = 0;
    for (let at = start; at < end; at++) {
      if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) count++;
    }
    return count;
  }
}
