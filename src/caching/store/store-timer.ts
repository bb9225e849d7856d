/**
 * Calls back after `ms`, and returns a way to cancel that. A timer that fires late shows that this
 * process stalled, and the store's answer may be waiting to be read. So the store gets that time again.
 */
export function startStoreTimer(
  ms: number,
  callback: () => void,
  schedule: (callback: () => void, ms: number) => ReturnType<typeof setTimeout> = setTimeout,
): () => void {
  const due = performance.now() + ms;
  let timer = schedule(() => {
    const lateness = performance.now() - due;
    if (lateness >= 1) timer = schedule(callback, Math.min(lateness, ms));
    else callback();
  }, ms);
  return () => clearTimeout(timer);
}
