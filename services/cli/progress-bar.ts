const REDRAW_MILLIS = 80;
const MAX_WIDTH = 30;
const CLEAR_LINE = '\r\x1b[K';

/** A progress bar on one line that redraws itself. It draws nothing unless the stream is a TTY. */
export class ProgressBar {
  readonly #stream: NodeJS.WriteStream;
  #drawnMillis = -Infinity;

  constructor(stream: NodeJS.WriteStream) {
    this.#stream = stream;
  }

  update(share: number, label: string): void {
    if (!this.#stream.isTTY || performance.now() - this.#drawnMillis < REDRAW_MILLIS) return;
    this.#drawnMillis = performance.now();
    const text = ` ${String(Math.floor(share * 100)).padStart(3)}%  ${label}`;
    const room = (this.#stream.columns || 80) - text.length - 1;
    const width = Math.max(0, Math.min(MAX_WIDTH, room));
    const bar = '█'.repeat(Math.floor(share * width)).padEnd(width, '░');
    this.#stream.write(`${CLEAR_LINE}${bar}${text}`);
  }

  clear(): void {
    if (this.#drawnMillis > -Infinity) this.#stream.write(CLEAR_LINE);
  }
}
