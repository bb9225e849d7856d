// Core
export { compose } from "./core/decorator/compose.js";
export { defineDecorator } from "./core/decorator/define-decorator.js";
export type { Traits } from "./core/stack/order.js";
export type {
  Accessor,
  AnyClass,
  Handler,
  Handlers,
  Initializer,
} from "./core/decorator/handlers.js";
export { emit, type EventDetails } from "./core/decorator/emit.js";
export { checkOptions, type Expectation } from "./core/decorator/options.js";
export { optionalArguments, requiredArguments } from "./core/decorator/factories.js";
export type { Member } from "./core/decorator/member.js";
export { metadataKey, type MetadataKey } from "./core/decorator/metadata-key.js";
export type { PartitionId, PartitionOptions, StateOptions } from "./core/state/partitions.js";
export { perInstance } from "./core/state/per-instance.js";
export { resetAll } from "./core/state/reset.js";
export { settle } from "./core/async/settle.js";
export { abortable, signalOf, throwIfAborted } from "./core/async/signal.js";
export { sleep } from "./core/async/timer.js";
export { classifyErrors, type ErrorRule } from "./core/errors/classify-errors.js";
export { isOutage } from "./core/errors/outage.js";
export { notify } from "./core/util/notify.js";
export type { GroupOptions } from "./core/state/state-registry.js";
export type {
  AnyMethodDecorator,
  AsyncMethod,
  AsyncMethodDecorator,
  DecoratorOf,
  Method,
  Signal,
} from "./core/types.js";
export { wrapAsyncMethod, wrapMethod, type Wrapper } from "./core/decorator/wrap-method.js";
export { wrapValue, type Transform } from "./core/decorator/wrap-value.js";

// Caching
export { cacheOf, type CacheHandle } from "./caching/cache-of.js";
export { cached, type AnyCachedOptions, type CachedOptions } from "./caching/cached.js";
export type { FreshnessOptions } from "./caching/loading/freshness.js";
export type { CacheOptions, Lookup, LookupOutcome } from "./caching/loading/options.js";
export { invalidates } from "./caching/invalidates.js";
export type { KeyOptions } from "./caching/keys/key-values.js";
export type { ValueClass } from "./caching/keys/contents.js";
export type { Tag, TagPart } from "./caching/keys/tag.js";
export { memoize, type MemoizeOptions } from "./caching/memoize.js";
export { once } from "./caching/once.js";
export { cacheTag, invalidate, type CacheTagOptions } from "./caching/tags.js";
export type { RedisClient } from "./caching/redis/commands.js";
export { followTags, type FollowTagsOptions } from "./caching/redis/follow-tags.js";
export { redisStore, type RedisStoreOptions } from "./caching/redis/redis-store.js";
export { storeOf, type StoreHandle } from "./caching/store-of.js";
export type { Store } from "./caching/store/store.js";
export type { Codec } from "./caching/store/stored-format.js";

// Resilience
export {
  exponential,
  linear,
  type Backoff,
  type ExponentialOptions,
  type FailedAttempt,
} from "./resilience/backoff.js";
export type { CircuitState } from "./resilience/breaker.js";
export {
  circuitBreaker,
  type CircuitBreakerOptions,
  type CircuitChange,
} from "./resilience/circuit-breaker.js";
export { circuitOf, type CircuitHandle } from "./resilience/circuit-of.js";
export { CircuitOpenError } from "./resilience/circuit-open-error.js";
export { databaseErrors } from "./resilience/database-errors.js";
export { graphqlErrors } from "./resilience/graphql-errors.js";
export {
  failureRate,
  type FailureRate,
  type FailureRateOptions,
} from "./resilience/failure-rate.js";
export { fallback, type FallbackOptions } from "./resilience/fallback.js";
export { retryAfter, type RetryAfterOptions } from "./resilience/retry-after.js";
export { retrySync } from "./resilience/retry-sync.js";
export type { RetryEvent, RetryOptions, RetrySyncOptions } from "./resilience/retry-options.js";
export { retry } from "./resilience/retry.js";
export { TimeoutError } from "./resilience/timeout-error.js";
export { timeout, type TimeoutOptions } from "./resilience/timeout.js";

// Scheduling
export { batch, type BatchOptions } from "./scheduling/batch.js";
export { concurrency, type ConcurrencyOptions } from "./scheduling/concurrency.js";
export { debounce, type DebounceOptions } from "./scheduling/debounce.js";
export { pendingOf, type PendingHandle } from "./scheduling/pending-of.js";
export { QueueFullError } from "./scheduling/queue-full-error.js";
export { queueOf, type QueueHandle } from "./scheduling/queue-of.js";
export { RateLimitError } from "./scheduling/rate-limit-error.js";
export { rateLimit, type LimiterOptions, type RateLimitOptions } from "./scheduling/rate-limit.js";
export type { Limiter } from "./scheduling/limiter.js";
export { throttle, type ThrottleOptions } from "./scheduling/throttle.js";

// Permissions
export {
  definePermissions,
  type PermissionsOptions,
  type Requires,
} from "./permissions/define-permissions.js";
export { PermissionDeniedError, type DenialReason } from "./permissions/errors.js";
export type { GuardOptions } from "./permissions/guard.js";
export type { PermissionHolder } from "./permissions/has-permission.js";
export type { Requirement } from "./permissions/requirement.js";
export { requiresPermission } from "./permissions/requires-permission.js";
export { unguardedMethods } from "./permissions/unguarded-methods.js";

// Validation
export { ValidationError, type ValidationIssue } from "./validation/errors.js";
export { check, range, type Predicate } from "./validation/rules.js";
export type { SchemaIssue, SchemaResult, StandardSchema } from "./validation/standard-schema.js";
export type { Rule, ValidateOptions } from "./validation/types.js";
export { validate } from "./validation/validate.js";

// Injection
export { createContainer, defaultContainer } from "./injection/container.js";
export { InjectionError } from "./injection/errors.js";
export { inject } from "./injection/inject.js";
export { injectable, type InjectableOptions } from "./injection/injectable.js";
export { token } from "./injection/token.js";
export type {
  ClassToken,
  Container,
  Dependency,
  Injectable,
  InjectOptions,
  Lifetime,
  Provider,
  ProviderOptions,
  Token,
} from "./injection/types.js";

// Observability
export type { LoggedOptions } from "./observability/call-logger.js";
export { logged } from "./observability/logged.js";
export { measure, type Measurement, type MeasureOptions } from "./observability/measure.js";
export { observe, type DecoratorEvent } from "./observability/observe.js";
export { recordMetrics, type MetricsMeter } from "./observability/record-metrics.js";
export {
  pinoSink,
  winstonSink,
  type PinoLogger,
  type WinstonLogger,
} from "./observability/sinks.js";
export type { LogSink } from "./observability/sink.js";
export type { LogEntry, LogLevel } from "./observability/entry.js";
export type { Snapshot } from "./observability/snapshot.js";
export {
  traced,
  type AnySpanAttributes,
  type AnyTracedOptions,
  type SpanAttributes,
  type SpanTracer,
  type TracedOptions,
  type TracedSpan,
} from "./observability/traced.js";

// Classes
export { bound } from "./classes/bound.js";
export { eachMethod } from "./classes/each-method.js";
export type { EachMethodOptions } from "./classes/each-method-types.js";
export { sealed } from "./classes/sealed.js";

export type * from "./signature-types.js";
