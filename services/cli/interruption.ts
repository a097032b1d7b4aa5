/** It aborts on the first SIGINT or SIGTERM. A second ends the process, as it would have. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const stop = (): void => {
    // Not at once: a library's listener that finds itself alone raises the signal again.
    setImmediate(() => process.off('SIGINT', stop).off('SIGTERM', stop));
    controller.abort();
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  return controller.signal;
}
