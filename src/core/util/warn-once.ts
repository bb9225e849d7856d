/**
 * Reports a problem, unless one of that kind has been reported before. `problem` is an error, or the
 * words for one, which then costs nothing when it is not the first.
 */
export type WarnOnce = (kind: string, problem: unknown, self?: object) => void;

/** For mistakes that every call would repeat. By default they go to `console.warn`. */
export function warnOnce(
  subject: { misuse(problem: string, self?: unknown): unknown },
  deliver: (error: unknown, self?: object) => void = (error) => console.warn(error),
): WarnOnce {
  const reported = new Set<string>();
  return (kind, problem, self) => {
    if (reported.has(kind)) return;
    reported.add(kind);
    deliver(typeof problem === "string" ? subject.misuse(problem, self) : problem, self);
  };
}
