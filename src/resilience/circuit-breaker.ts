import { observableWarning } from "../core/async/observable.js";
import { settleCall } from "../core/async/settle.js";
import { signalOf } from "../core/async/signal.js";
import { syncAnswer } from "../core/async/sync-answer.js";
import { emit } from "../core/decorator/emit.js";
import { bareOrCalled } from "../core/decorator/factories.js";
import { createGate } from "../core/decorator/gate.js";
import { type Member, refuseGenerator } from "../core/decorator/member.js";
import { aDuration, checkOptions } from "../core/decorator/options.js";
import { aSetting, setting } from "../core/decorator/setting.js";
import { wrapMethod } from "../core/decorator/wrap-method.js";
import { hasCode } from "../core/errors/base.js";
import { culpritOf } from "../core/errors/mistake.js";
import { isOutage } from "../core/errors/outage.js";
import { handleKey, withHandle } from "../core/stack/handles.js";
import type { PartitionId } from "../core/state/partitions.js";
import {
  createStateRegistry,
  type GroupOptions,
  groupOptions,
  type StateRegistry,
  type States,
} from "../core/state/state-registry.js";
import type {
  AnyMethodDecorator,
  ArgumentsOf,
  Method,
  ResultOf,
  Returning,
  WithSettings,
} from "../core/types.js";
import { notify } from "../core/util/notify.js";
import { isFunction, read } from "../core/util/values.js";
import { Breaker, type BreakerSettings, type CircuitState, type Health } from "./breaker.js";
import { causeChain } from "./cause-chain.js";
import { CircuitOpenError } from "./circuit-open-error.js";
import { CREATE_WINDOW, type FailureRate } from "./failure-rate.js";

/** Where and from what a circuit changed its state. */
export interface CircuitChange {
  readonly previous: CircuitState;
  /** The method, as in `"Supplier.stock"`. */
  readonly member: string;
  readonly partition: PartitionId | undefined;
}

/** The options of `@circuitBreaker`. */
export interface CircuitBreakerOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
  Result = unknown,
> extends GroupOptions<This, Args> {
  /** How many failures in a row open the circuit, or a `failureRate`. Default `5`. */
  failures?: number | FailureRate;
  /** Milliseconds until an open circuit lets a probe through. Default `30_000`. */
  resetAfter?: number;
  /**
   * Whether an error counts as a failure. `byDefault` is `false` for aborts, most 4xx statuses,
   * `QueueFullError`, `RateLimitError` and bedeck's own `TypeError`s.
   */
  whenError?: (this: This, error: unknown, byDefault: boolean) => boolean;
  /** Whether a result counts as a failure. It is returned all the same. By default none does. */
  whenResult?: (this: This, result: Result) => boolean;
  /** Called with the new state after each change. */
  onStateChange?: (this: This, state: CircuitState, change: CircuitChange) => void;
}

/** What `circuitOf` needs of a `@circuitBreaker`. */
export const CIRCUITS = /* @__PURE__ */ handleKey<States<Breaker>>("circuitBreaker.2");

/** The ways to write `@circuitBreaker`. */
export interface CircuitBreakerSignatures extends AnyMethodDecorator {
  <This, Args extends unknown[], Result, Target>(
    options?: WithSettings<
      CircuitBreakerOptions<This, ArgumentsOf<Target, Args>, ResultOf<Target, Result>>,
      "failures" | "resetAfter",
      This,
      ArgumentsOf<Target, Args>
    >,
    context?: never,
  ): AnyMethodDecorator<This, Args, Returning<Result>, Target>;
}

/**
 * Stops calling a method that keeps failing: after 5 failures in a row, calls are refused with a
 * `CircuitOpenError` for 30 s, and then one probe decides. All instances share the circuit.
 *
 * @example
 * `@circuitBreaker({ failures: 3, resetAfter: 10_000 }) async stock(sku: string) {}`
 */
export const circuitBreaker: CircuitBreakerSignatures = /* @__PURE__ */ bareOrCalled(
  (options: CircuitBreakerOptions = {}) => {
    const registry = createStateRegistry<Breaker>(true);
    return wrapMethod("circuitBreaker", (method, member) =>
      withCircuitBreaker(method, member, options, registry),
    );
  },
);

function withCircuitBreaker(
  method: Method,
  member: Member,
  options: CircuitBreakerOptions,
  registry: StateRegistry<Breaker>,
): Method {
  checkOptions(member, options, {
    ...groupOptions,
    failures: aSetting,
    resetAfter: aSetting,
    whenError: "function",
    whenResult: "function",
    onStateChange: "function",
  });
  refuseGenerator(method, member);
  const { failures = 5, resetAfter = 30_000, whenError, whenResult, onStateChange } = options;

  const rate = isFailureRate(failures) ? failures : undefined;
  const failuresOf = setting(member, "failures", rate?.minCalls ?? failures, "count");
  const resetAfterOf = setting(member, "resetAfter", resetAfter, aDuration);

  const breakers = registry(member, options, {
    expiry: rate && { every: rate.window, isIdle: (breaker) => breaker.isIdle },
    create: (onIdle, partition) =>
      new Breaker({
        // Each call sets these two.
        failures: Infinity,
        resetAfter: 0,
        createWindow: read(rate, CREATE_WINDOW) as BreakerSettings["createWindow"],
        onIdle,
        onChange(state, previous, self) {
          emit(member, self, state);
          const change = { previous, member: member.label(self), partition };
          notify(() => onStateChange?.call(self, state, change));
        },
      }),
  });

  function healthAfterError(self: object, args: unknown[], error: unknown): Health {
    const cause = causeChain(error).at(-1);
    const byDefault = isOutage(cause, signalOf(args)) && !isLocal(cause);
    const answer = whenError ? whenError.call(self, error, byDefault) : byDefault;
    return syncAnswer(answer, byDefault, "whenError", member, self) ? "failing" : "unknown";
  }

  const warnOfObservable = observableWarning(member);

  function healthAfterResult(self: object, result: unknown): Health {
    warnOfObservable(result, self);
    const answer = whenResult?.call(self, result);
    return syncAnswer(answer, false, "whenResult", member, self) ? "failing" : "healthy";
  }

  const { accepted, refuse } = createGate(member, "refused");
  // Decides whether a refusal is thrown or rejected. A circuit opens only after some calls.
  let returnsPromises = false;

  function call(this: object, ...args: unknown[]): unknown {
    const failures = failuresOf(this, args);
    const resetAfter = resetAfterOf(this, args);
    const breaker = breakers.forCall(this, args);
    breaker.settings.failures = failures;
    breaker.settings.resetAfter = resetAfter;
    const ticket = breaker.admit(this);
    if (ticket === undefined) {
      const error = refuse(new CircuitOpenError(member.label(this)), this);
      if (returnsPromises) return Promise.reject(error);
      throw error;
    }
    accepted.count++;

    // The `finally` blocks return the ticket even when `whenResult` or `whenError` throws.
    let health: Health = "unknown";
    const outcome = settleCall(
      method,
      this,
      args,
      (result) => {
        try {
          health = healthAfterResult(this, result);
          return result;
        } finally {
          breaker.finish(ticket, health, this);
        }
      },
      (error) => {
        try {
          health = healthAfterError(this, args, error);
          throw error;
        } finally {
          breaker.finish(ticket, health, this);
        }
      },
    );
    returnsPromises ||= outcome instanceof Promise;
    return outcome;
  }

  return withHandle(CIRCUITS, breakers, method, call);
}

function isFailureRate(value: unknown): value is FailureRate {
  return isFunction(read(value, CREATE_WINDOW));
}

/** Whether a limit of our own or a mistake ended the call, which says nothing of the service. */
function isLocal(error: unknown): boolean {
  return hasCode(error, "QUEUE_FULL") || hasCode(error, "RATE_LIMIT") || Boolean(culpritOf(error));
}
