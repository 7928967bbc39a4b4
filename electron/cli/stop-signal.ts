const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

// A terminal signals a whole process group and npm forwards the signal as well, so one Ctrl+C arrives twice.
const REPEAT_MS = 1000;

/** Calls `stop` at the first signal; a later one ends the process at once. Returns the function that undoes this. */
export function onStopSignal(stop: () => void): () => void {
  const forget = () => STOP_SIGNALS.forEach((signal) => process.off(signal, listener));
  const listener = () => {
    setTimeout(forget, REPEAT_MS).unref();
    stop();
  };
  for (const signal of STOP_SIGNALS) process.on(signal, listener);
  return forget;
}
