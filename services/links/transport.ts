/** What NATS and gRPC have in common, as a run sees them. */

/** The name under which a host offers the bundled controllers. A module goes by its hash. */
export const BUNDLED = 'bundled';

/** One session with one host. */
export interface Channel {
  /**
   * Sends a request and returns the response. Only one may be open at a time. Rejects with
   * `HostLost`, after which the channel cannot be used.
   */
  ask(request: Uint8Array, timeoutMillis: number): Promise<Uint8Array>;
  /** Ends the session. Anything that the host sends afterwards is ignored. */
  close(): void;
}

export interface Transport {
  /**
   * Returns the name of a live host that has this offer. Rejects with `HostLost` if none is found.
   */
  find(offer: { readonly key: string; readonly name: string }): Promise<string>;
  open(host: string): Channel;
  close(): Promise<void>;
}

/**
 * A host cannot be reached, but a retry or another host may work. The message says what was seen.
 */
export class HostLost extends Error {
  override readonly name = 'HostLost';
}

/** How long a host may take to say that it is there. */
export const FIND_MILLIS = 1000;

/** Tracks the one request that a channel may have open, and its timeout. */
export class PendingRequest {
  #settle: { resolve(bytes: Uint8Array): void; reject(error: Error): void } | undefined;
  /** The timeout's timer. It is restarted for each request, which costs less than a new timer. */
  #deadline: { readonly timer: NodeJS.Timeout; readonly millis: number } | undefined;
  #failure: Error | undefined;

  get isOpen(): boolean {
    return this.#settle !== undefined;
  }

  ask(timeoutMillis: number, send: () => void): Promise<Uint8Array> {
    if (this.#failure) return Promise.reject(this.#failure);
    return new Promise((resolve, reject) => {
      this.#settle = { resolve, reject };
      this.#restartTimer(timeoutMillis);
      send();
    });
  }

  answer(bytes: Uint8Array): void {
    this.#settle?.resolve(bytes);
    this.#settle = undefined;
  }

  /** Rejects the open request, if any, and every later one. */
  fail(error: Error): void {
    clearTimeout(this.#deadline?.timer);
    this.#failure ??= error;
    this.#settle?.reject(this.#failure);
    this.#settle = undefined;
  }

  #restartTimer(millis: number): void {
    if (this.#deadline?.millis === millis) return void this.#deadline.timer.refresh();
    clearTimeout(this.#deadline?.timer);
    const timeOut = (): void => {
      if (this.isOpen) this.fail(new HostLost(`no answer in ${millis / 1000} s`));
    };
    // The timer need not keep the process alive: the connection does while a request is open.
    this.#deadline = { timer: setTimeout(timeOut, millis).unref(), millis };
  }
}
