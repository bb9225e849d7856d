import {
  type ArgumentsOf,
  type AsyncMethodDecorator,
  checkOptions,
  isOutage,
  notify,
  perInstance,
  requiredArguments,
  signalOf,
  sleep,
  throwIfAborted,
  wrapAsyncMethod,
} from "bedeck";

export interface BudgetOptions {
  /** The retries that each call earns for the budget. `0.1` lets retries add a tenth to the load. */
  ratio: number;
  /** The most retries that the budget holds, and those that it starts with. */
  reserve: number;
}

export interface BudgetedRetryOptions<This, Args extends unknown[]> {
  attempts: number;
  /** Milliseconds between attempts. Default `100`. */
  delay?: number;
  /** Called when a call fails because the budget is empty. */
  onExhausted?: (this: This, error: unknown, ...args: Args) => void;
}

/**
 * Makes a retry decorator whose methods share one allowance, so that an outage does not multiply
 * the load. Unlike `@retry`, it does not notice a stream that an attempt has used up.
 */
export function retryBudget(budget: BudgetOptions) {
  // One state for the budget itself. `perInstance` lets `resetAll` refill it between tests.
  const stateOf = perInstance(() => ({ retries: budget.reserve }));

  const budgeted = (options: BudgetedRetryOptions<unknown, unknown[]>): AsyncMethodDecorator =>
    wrapAsyncMethod("retryBudget", (method, member) => {
      const isRatio = (value: unknown) => typeof value === "number" && value >= 0 && value <= 1;
      checkOptions(member, budget, { ratio: ["a number from 0 to 1", isRatio], reserve: "count" }, [
        "ratio",
        "reserve",
      ]);
      const expected = { attempts: "count", delay: "duration", onExhausted: "function" } as const;
      checkOptions(member, options, expected, ["attempts"]);
      const { attempts, delay = 100, onExhausted } = options;

      return async function (...args) {
        const signal = signalOf(args);
        throwIfAborted(signal);
        const state = stateOf(budget);
        state.retries = Math.min(state.retries + budget.ratio, budget.reserve);

        const errors: unknown[] = [];
        for (;;) {
          try {
            return await method.apply(this, args);
          } catch (error) {
            throwIfAborted(signal);
            errors.push(error);
            const isFinal =
              Object.getOwnPropertyDescriptor(Object(error), "retryable")?.value === false;
            if (errors.length >= attempts || isFinal || !isOutage(error, signal)) break;
            if (state.retries < 1) {
              notify(() => onExhausted?.call(this, error, ...args));
              break;
            }
          }
          state.retries--;
          await sleep(delay, signal);
        }
        // The first error, because a later one may only say that a circuit has opened.
        throw errors[0];
      };
    });

  return requiredArguments(
    "retryBudget",
    <This, Args extends unknown[], Target>(
      options: BudgetedRetryOptions<This, ArgumentsOf<Target, Args>>,
    ): AsyncMethodDecorator<This, Args, unknown, Target> =>
      budgeted(options as BudgetedRetryOptions<unknown, unknown[]>),
  );
}
