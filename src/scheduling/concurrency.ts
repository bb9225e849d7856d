import { signalOf, throwIfAborted } from "../core/async/signal.js";
import { requiredArguments } from "../core/decorator/factories.js";
import { createGate } from "../core/decorator/gate.js";
import { checkOptions, isWhole } from "../core/decorator/options.js";
import { askAgain, aSetting, setting } from "../core/decorator/setting.js";
import { wrapAsyncMethod } from "../core/decorator/wrap-method.js";
import { handleKey, withHandle } from "../core/stack/handles.js";
import {
  createStateRegistry,
  type GroupOptions,
  groupOptions,
  type States,
} from "../core/state/state-registry.js";
import type {
  ArgumentsOf,
  AsyncMethodDecorator,
  NeedsArguments,
  WithSettings,
} from "../core/types.js";
import { isFunction } from "../core/util/values.js";
import { QueueFullError } from "./queue-full-error.js";
import { Semaphore } from "./semaphore.js";
import { timeWait } from "./time-wait.js";

/** The options of `@concurrency`. */
export interface ConcurrencyOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
> extends GroupOptions<This, Args> {
  /** The most calls that may wait; one more is a `QueueFullError`. By default there is no limit. */
  maxQueue?: number;
}

/** The ways to write `@concurrency`. */
export interface ConcurrencySignatures extends NeedsArguments<"@concurrency(4)"> {
  <This, Args extends unknown[], Target>(
    limit: number | ((this: This, ...args: ArgumentsOf<Target, Args>) => number),
    options?: WithSettings<
      ConcurrencyOptions<This, ArgumentsOf<Target, Args>>,
      "maxQueue",
      This,
      ArgumentsOf<Target, Args>
    >,
  ): AsyncMethodDecorator<This, Args, unknown, Target>;
}

/** What `queueOf` needs of a member. */
export const QUEUES = /* @__PURE__ */ handleKey<States<Semaphore>>("queues");

/**
 * Lets at most `limit` calls run at once, over all instances. The rest wait, first in, first out.
 * It is not re-entrant: a method that awaits a call to itself can wait for ever.
 *
 * @example
 * `@concurrency(4, { maxQueue: 100 }) async render(id: string) {}`
 */
export const concurrency = /* @__PURE__ */ requiredArguments(
  "concurrency",
  (given: unknown, options: ConcurrencyOptions = {}) => {
    const registry = createStateRegistry<Semaphore>(true);
    return wrapAsyncMethod("concurrency", (method, member) => {
      const limitOf = setting(member, "limit", given, "count");
      checkOptions(member, options, { ...groupOptions, maxQueue: aSetting });
      const { maxQueue = Infinity } = options;
      const maxQueueOf = setting(member, "maxQueue", maxQueue, ["a whole number", isWhole]);
      const { accepted, refuse } = createGate(member, "refused");
      const semaphores = registry(member, options, {
        create: (onIdle) => new Semaphore(onIdle),
      });

      // A queued call resumes from its own `await`, so the body keeps its caller's async context.
      return withHandle(QUEUES, semaphores, method, async function (...args) {
        const signal = signalOf(args);
        throwIfAborted(signal);
        const limit = limitOf(this, args);
        const maxWaiting = maxQueueOf(this, args);
        const semaphore = semaphores.forCall(this, args);
        semaphore.resize(limit);
        if (semaphore.isFull && semaphore.waiting >= maxWaiting) {
          throw refuse(new QueueFullError(member.label(this)), this);
        }
        accepted.count++;
        if (!semaphore.tryAcquire()) {
          const endWait = timeWait(member, this);
          await semaphore.waitForSlot(signal);
          semaphore.resume();
          endWait?.();
        }
        try {
          throwIfAborted(signal);
          return await method.apply(this, args);
        } finally {
          // The limit may have changed since the last call arrived.
          if (isFunction(given) && semaphore.waiting > 0) {
            askAgain(() => semaphore.resize(limitOf(this, args)));
          }
          semaphore.release();
        }
      });
    });
  },
) as ConcurrencySignatures;
