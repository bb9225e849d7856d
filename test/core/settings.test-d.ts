import {
  batch,
  cacheTag,
  circuitBreaker,
  concurrency,
  debounce,
  logged,
  pinoSink,
  rateLimit,
  retry,
  retrySync,
  throttle,
  timeout,
  winstonSink,
} from "bedeck";
import type { CacheTagOptions, RateLimitOptions, RetryEvent, RetryOptions, Store } from "bedeck";
import type { PinoLogger as Logger, WinstonLogger } from "bedeck";

declare const config: { size: number; text: string };

class Supplier {
  constructor(
    private own: typeof config,
    protected log: Logger,
    private audit: WinstonLogger,
  ) {}

  @logged({
    sink: pinoSink(function () {
      return this.log;
    }),
  })
  @logged({
    sink: winstonSink(
      function () {
        return this.audit;
      },
      { values: false },
    ),
  })
  @retry({
    attempts() {
      return this.own.size;
    },
    maxElapsed: (tenant, count) => tenant.length + count,
    onRetry: ({ args: [tenant, count] }) => tenant.repeat(count),
  })
  @circuitBreaker({
    failures(tenant) {
      return this.own.size + tenant.length;
    },
    resetAfter: (_, count) => count,
  })
  @concurrency(
    function (tenant) {
      return this.own.size + tenant.length;
    },
    { maxQueue: (_, count) => count },
  )
  @rateLimit({
    max(tenant) {
      return this.own.size + tenant.length;
    },
    window: 1,
    partition: (tenant) => tenant,
  })
  @rateLimit({
    max: 1,
    window: (_, count) => count,
    maxWait() {
      return this.own.size;
    },
  })
  @rateLimit({
    limiter: { consume: async () => {} },
    maxWait() {
      return this.own.size;
    },
  })
  @timeout(function () {
    return this.own.size;
  })
  @debounce((_, count) => count, {
    maxWait() {
      return this.own.size;
    },
  })
  @throttle(function (tenant) {
    return this.own.size + tenant.length;
  })
  async stock(tenant: string, count: number) {}

  @batch({
    wait() {
      return this.own.size;
    },
    maxSize: (ids) => ids[0].length,
  })
  async load(ids: string[]) {
    return ids;
  }

  @retrySync({
    attempts(count) {
      return this.own.size + count;
    },
    onRetry: ({ args }) => args[0].toFixed(),
  })
  @rateLimit({
    max() {
      return this.own.size;
    },
    window: 1,
  })
  draw(count: number) {}

  // @ts-expect-error: the answer must be a number.
  @retry({ attempts: () => config.text }) async text() {}
  // @ts-expect-error: the answer must be a number.
  @timeout(() => undefined) async nothing() {}
  // @ts-expect-error: the answer is not awaited.
  @concurrency(async () => 1) async promised() {}
  // @ts-expect-error: the short form stays a number.
  @retry(() => 3) async short() {}
  // @ts-expect-error: a call that waits needs an async method.
  @rateLimit({ max: 1, window: 1, maxWait: () => 1 }) sync() {}

  @timeout(function () {
    // @ts-expect-error: the class has no such member.
    return this.settings.size;
  })
  @logged({
    sink: pinoSink(function () {
      // @ts-expect-error: the class has no such member.
      return this.logger;
    }),
  })
  async unknownMember() {}
}

const byTenant = retry({ attempts: (tenant: string) => tenant.length });
const limited = timeout(function (this: { limit: number }) {
  return this.limit;
});

class Reuses {
  limit = 1;
  @byTenant @limited async fits(tenant: string, more: number) {}
  // @ts-expect-error: the first argument is no string.
  @byTenant async misfit(id: number) {}
}

declare const store: Store;
declare const logger: Logger;
cacheTag("late", { store: () => store });
logged({ sink: pinoSink(() => logger) });

// The exported options still hold only what they did.
declare const options: RetryOptions & RateLimitOptions & CacheTagOptions;
const numbers: (number | undefined)[] = [options.attempts, options.maxElapsed, options.max];
const sameStore: Store | undefined = options.store;
const event: RetryEvent = { attempt: 1, delay: 0 };
declare const retryOptions: RetryOptions;
retryOptions.onRetry?.(event);
retry(retryOptions);
