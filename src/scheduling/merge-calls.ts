import { abortReason, signalOf } from "../core/async/signal.js";
import { type Member, refuseGenerator } from "../core/decorator/member.js";
import { aDuration } from "../core/decorator/options.js";
import { setting } from "../core/decorator/setting.js";
import { type HandleKey, MERGING, withHandle } from "../core/stack/handles.js";
import { notesOf } from "../core/stack/notes.js";
import type { StateOptions } from "../core/state/partitions.js";
import { createStateRegistry, type States, sweepInterval } from "../core/state/state-registry.js";
import type { ContextOf, Method, MethodLike, Misuse, StandardDecorator } from "../core/types.js";
import { notify } from "../core/util/notify.js";
import { Debouncer, type Timing } from "./debouncer.js";
import { keepIgnorable, markIgnorable } from "./ignorable.js";

/** A decorator for methods whose result can be put off: `void`, or a promise. */
export type MergingDecorator<
  This = unknown,
  Args extends unknown[] = [],
  Target = unknown,
> = StandardDecorator<
  | Misuse<"decorate a method that returns void or a promise">
  // In a union, `void` no longer accepts every return type.
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type
  | (Target & MethodLike<Args, void | PromiseLike<unknown>>),
  ContextOf<"method", This>
>;

/** The key under which `pendingOf` finds the debouncers of a member. */
export const DEBOUNCERS = MERGING as HandleKey<States<Debouncer>>;

/** Wraps a method for `@debounce` or `@throttle`, which differ only in `timing`. */
export function mergeCalls(
  method: Method,
  member: Member,
  ms: unknown,
  options: StateOptions & { maxWait?: unknown },
  timing: Timing,
): Method {
  const { maxWait = Infinity } = options;
  const msOf = setting(member, "ms", ms, "duration");
  const maxWaitOf = setting(member, "maxWait", maxWait, aDuration);
  refuseGenerator(method, member);
  notesOf(member.context).wrapAbove = keepIgnorable;
  const debouncers = createStateRegistry<Debouncer>(false)(member, options, {
    create: (onIdle) => new Debouncer(timing, onIdle),
    expiry: timing.leading
      ? { every: sweepInterval(ms), isIdle: (debouncer, now) => debouncer.isIdle(now) }
      : undefined,
  });

  return withHandle(DEBOUNCERS, debouncers, method, function (...args) {
    const signal = signalOf(args);
    if (signal?.aborted) return markIgnorable(Promise.reject(abortReason(signal)));
    const [delay, longest] = [msOf(this, args), maxWaitOf(this, args)];
    const run = (): unknown => method.apply(this, args);
    const report = (error: unknown): void =>
      notify(() => console.error("%s", `${member.label(this)} failed:`, error));
    return debouncers.forCall(this, args).call({ signal, run, report }, delay, longest);
  });
}
