import { settle } from "./settle.js";
import { ignore } from "./values.js";

/** Runs an observer. Whether it throws or rejects, the call that it observes goes on unchanged. */
export function notify(observer: () => unknown): void {
  void settle(observer, ignore, reportFailure);
}

export function reportFailure(error: unknown): void {
  console.error("bedeck: an observer failed:", error);
}
