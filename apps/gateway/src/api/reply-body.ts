/** The controls of the connection that a body arrives on. */
interface Flow {
  resume(): void;
  hangUp(): void;
}

type Step = IteratorResult<Uint8Array, undefined>;

const mostUnreadBytes = 65_536;
const over: Step = { done: true, value: undefined };

/** A provider's reply, for one reader. It costs a fraction of a Node stream with its iterator. */
export class ReplyBody implements AsyncIterableIterator<Uint8Array> {
  readonly #flow: Flow;
  readonly #unread: Uint8Array[] = [];
  #unreadBytes = 0;
  #isPaused = false;
  #isOver = false;
  #failure: { readonly reason: unknown } | undefined;
  #wakeReader: (() => void) | undefined;

  constructor(flow: Flow) {
    this.#flow = flow;
  }

  /** False asks the connection to pause, until the reader has caught up. */
  push(chunk: Uint8Array): boolean {
    this.#unread.push(chunk);
    this.#unreadBytes += chunk.length;
    this.#isPaused = this.#unreadBytes > mostUnreadBytes;
    this.#wakeReader?.();
    return !this.#isPaused;
  }

  end(): void {
    this.#isOver = true;
    this.#wakeReader?.();
  }

  /** The reader meets a failure only after the chunks that came before it. */
  fail(reason: unknown): void {
    if (!this.#isOver) this.#failure = { reason };
    this.end();
  }

  async next(): Promise<Step> {
    for (;;) {
      const value = this.#unread.shift();
      if (value) {
        this.#unreadBytes -= value.length;
        return { done: false, value };
      }
      if (this.#failure) throw this.#failure.reason;
      if (this.#isOver) return over;
      if (this.#isPaused) {
        this.#isPaused = false;
        this.#flow.resume();
      } else await new Promise<void>((resolve) => (this.#wakeReader = resolve));
    }
  }

  /** Hangs up, unless the whole reply has come. The adapters call this when they stop reading. */
  destroy(): void {
    if (this.#isOver) return;
    this.end();
    this.#flow.hangUp();
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}
