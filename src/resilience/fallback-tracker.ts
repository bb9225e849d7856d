import { isGone } from "../core/errors/outage.js";
import { substitute } from "../core/stack/substitute.js";
import type { Method } from "../core/types.js";
import { isObject, isThenable } from "../core/util/values.js";

/** An answer that a fallback gave, and the error that it stood in for. */
interface Answer {
  readonly error: unknown;
  readonly value: unknown;
}

/** One load by a cache above the fallback. */
interface TrackedLoad {
  answer?: Answer;
}

/**
 * Tells the caches above a `@fallback` which results are its answers. A load of the nearest cache
 * that reaches the fallback synchronously is known exactly. For a cache further up, or where a
 * decorator in between waits first, nothing ties an answer to its load. So no load that is under way
 * at that time is kept.
 */
export class FallbackTracker {
  /** The load whose synchronous part is running. */
  current: TrackedLoad | undefined;
  /** For each cache, nearest first, the latest answer that it cannot tie to a load. */
  readonly #untraced: (Answer | undefined)[] = [];
  /** The answers that are objects, for when several keys fail together. */
  readonly #objects = new WeakMap<object, Answer>();

  /** `load` is what `current` was when the fallback was entered. */
  record(load: TrackedLoad | undefined, error: unknown, value: unknown): void {
    // A "not found" is an answer and no outage, so the fallback's value for it may be cached.
    if (this.#untraced.length === 0 || isGone(error)) return;
    const answer = { error, value };
    if (load) load.answer = answer;
    const firstUnsureCache = load ? 1 : 0;
    this.#untraced.fill(answer, firstUnsureCache);
    if (isObject(value)) this.#objects.set(value, answer);
  }

  /** Wraps the stack below a cache, so that it rejects with a `Substitute` in place of an answer. */
  reveal(method: Method): Method {
    const cache = this.#untraced.push(undefined) - 1;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    const tracker = this;
    return function (...args) {
      const outer = tracker.current;
      const untracedBefore = tracker.#untraced[cache];
      const load: TrackedLoad = {};
      let outcome: unknown;
      try {
        tracker.current = cache === 0 ? load : undefined;
        outcome = method.apply(this, args);
      } finally {
        tracker.current = outer;
      }
      return isThenable(outcome) ? tracker.#follow(outcome, load, cache, untracedBefore) : outcome;
    };
  }

  #follow(
    outcome: PromiseLike<unknown>,
    load: TrackedLoad,
    cache: number,
    untracedBefore?: Answer,
  ): Promise<unknown> {
    return Promise.resolve(outcome).then((result) => {
      const latest = this.#untraced[cache];
      const untraced = latest === untracedBefore ? undefined : latest;
      if (!load.answer && !untraced) return result;
      // A decorator in between may have changed the answer, or have got a real result after it.
      const answers = [load.answer, untraced, this.#objects.get(result as object)];
      const failure = answers.find((answer) => answer && Object.is(answer.value, result));
      throw substitute(result, failure);
    });
  }
}
