/**
 * Returns a signal that aborts on the first SIGINT or SIGTERM. A second one ends the process, as it
 * does by default.
 */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const stop = (): void => {
    // The removal is deferred: a library's listener that finds itself alone re-raises the signal.
    setImmediate(() => process.off('SIGINT', stop).off('SIGTERM', stop));
    controller.abort();
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  return controller.signal;
}
