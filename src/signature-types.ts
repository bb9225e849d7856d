// Types that public signatures are made of. Programs rarely name them, but the compiler must be
// able to when it writes the declarations of a program that exports a decorator.
export type { CachedSignatures } from "./caching/cached.js";
export type { InvalidatedArguments, InvalidatesSignatures } from "./caching/invalidates.js";
export type { OnceSignatures } from "./caching/once.js";
export type { MemoizeDecorator, MemoizeSignatures } from "./caching/memoize.js";
export type { BoundDecorator, BoundSignatures } from "./classes/bound.js";
export type { SealedSignatures } from "./classes/sealed.js";
export type { Settled } from "./core/async/settle.js";
export type { Composed } from "./core/decorator/compose.js";
export type {
  AnyArguments,
  AnyFunction,
  ArgumentsOf,
  ClassDecoratorOf,
  ContextOf,
  Exactly,
  Fits,
  Lenient,
  MemberName,
  MemberOf,
  MethodLike,
  Misuse,
  NeedsArguments,
  NotFunction,
  ResultOf,
  Returning,
  StandardDecorator,
  Typed,
  UnlessLegacy,
  UnlessLegacyClass,
  WithSettings,
} from "./core/types.js";
export type { ErrorBase } from "./core/errors/base.js";
export type { InjectDecorator, InjectSignatures } from "./injection/inject.js";
export type {
  InjectableClassDecorator,
  InjectableDecorator,
  InjectableOptionsWith,
  InjectableSignatures,
} from "./injection/injectable.js";
export type {
  DependencyValues,
  Injected,
  MaybeAsyncDisposable,
  TokenValue,
} from "./injection/types.js";
export type { LoggedDecorator, LoggedResult, LoggedSignatures } from "./observability/logged.js";
export type { MeasureSignatures } from "./observability/measure.js";
export type { TracedSignatures } from "./observability/traced.js";
export type {
  GuardDecorator,
  HasPermissions,
  RequiresPermissionSignatures,
  UserOf,
} from "./permissions/requires-permission.js";
export type { CircuitBreakerSignatures } from "./resilience/circuit-breaker.js";
export type {
  FallbackDecorator,
  FallbackSignatures,
  SubstituteFor,
} from "./resilience/fallback.js";
export type {
  RetrySyncSignatures,
  SyncCheck,
  SyncMethodDecorator,
} from "./resilience/retry-sync.js";
export type { RetryDecorator, RetrySignatures } from "./resilience/retry.js";
export type { TimeoutSignatures } from "./resilience/timeout.js";
export type { BatchDecorator, BatchSignatures } from "./scheduling/batch.js";
export type { ConcurrencySignatures } from "./scheduling/concurrency.js";
export type { DebounceSignatures } from "./scheduling/debounce.js";
export type { MergingDecorator } from "./scheduling/merge-calls.js";
export type { RateLimitSignatures } from "./scheduling/rate-limit.js";
export type { ThrottleSignatures } from "./scheduling/throttle.js";
export type {
  Holding,
  InputOf,
  OutputOf,
  RulesFor,
  SchemaDecorator,
  SchemaOf,
  Taking,
  ValidateDecorator,
  Validated,
  ValidatedBy,
} from "./validation/types.js";
export type { ValidateSignatures } from "./validation/validate.js";
export type { ComposedCheck } from "./core/decorator/compose.js";
export type {
  CheckedDecorator,
  HasCheck,
  MemberCheck,
  RunChecks,
} from "./core/decorator/member-check.js";
export type { TypedWrapper } from "./core/decorator/wrap-method.js";
export type {
  ArgumentMismatch,
  HostMismatch,
  Mismatch,
  TransformCheck,
  WithCheck,
  WrapperCheck,
} from "./core/decorator/wrapper-types.js";
export type { UserCheck } from "./permissions/requires-permission.js";
export type { AnswerCheck } from "./resilience/fallback.js";
export type { ReturnsCheck } from "./validation/types.js";
export type {
  EachMethodDecorator,
  EachMethodProblems,
  EachMethodSignatures,
  FitsMethod,
  MayBeMethod,
  MisfitMethods,
  MissingMembers,
} from "./classes/each-method-types.js";
