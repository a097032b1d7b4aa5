/** What NATS and gRPC have in common, as a run sees them. */

/** The name under which a host offers the bundled controllers. A module goes by its hash. */
export const BUNDLED = 'bundled';

/** One session with one host. */
export interface Channel {
  /** One at a time. Rejects with `HostLost`, after which the channel is of no more use. */
  ask(request: Uint8Array, timeoutMillis: number): Promise<Uint8Array>;
  /** Nothing that the host says after this is heard. */
  close(): void;
}

export interface Transport {
  /** The name of a host that answers and has this on offer. Rejects with `HostLost`. */
  find(offer: { readonly key: string; readonly name: string }): Promise<string>;
  open(host: string): Channel;
  close(): Promise<void>;
}

/** It may be worth trying again, or elsewhere. The message says what was seen. */
export class HostLost extends Error {
  override readonly name = 'HostLost';
}

/** How long a host may take to say that it is there. */
export const FIND_MILLIS = 1000;

/** The one question that a channel has open. */
export class PendingRequest {
  #settle: { resolve(bytes: Uint8Array): void; reject(error: Error): void } | undefined;
  /** It is wound up again for each question, which costs less than a new one. */
  #deadline: { readonly timer: NodeJS.Timeout; readonly millis: number } | undefined;
  #failure: Error | undefined;

  get isOpen(): boolean {
    return this.#settle !== undefined;
  }

  ask(timeoutMillis: number, send: () => void): Promise<Uint8Array> {
    if (this.#failure) return Promise.reject(this.#failure);
    return new Promise((resolve, reject) => {
      this.#settle = { resolve, reject };
      this.#windUp(timeoutMillis);
      send();
    });
  }

  answer(bytes: Uint8Array): void {
    this.#settle?.resolve(bytes);
    this.#settle = undefined;
  }

  /** So does every later question. */
  fail(error: Error): void {
    clearTimeout(this.#deadline?.timer);
    this.#failure ??= error;
    this.#settle?.reject(this.#failure);
    this.#settle = undefined;
  }

  #windUp(millis: number): void {
    if (this.#deadline?.millis === millis) return void this.#deadline.timer.refresh();
    clearTimeout(this.#deadline?.timer);
    const timeOut = (): void => {
      if (this.isOpen) this.fail(new HostLost(`no answer in ${millis / 1000} s`));
    };
    // The connection keeps the process alive while a question is open.
    this.#deadline = { timer: setTimeout(timeOut, millis).unref(), millis };
  }
}
