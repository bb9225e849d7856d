import { isThenable } from "./values.js";

/** Runs an observer. Whether it throws or rejects, the call that it observes goes on unchanged. */
export function notify(observer: () => unknown): void {
  try {
    const result = observer();
    if (isThenable(result)) Promise.resolve(result).catch(reportFailure);
  } catch (error) {
    reportFailure(error);
  }
}

export function reportFailure(error: unknown): void {
  console.error("bedeck: an observer failed:", error);
}
