import {
  batch,
  concurrency,
  debounce,
  pendingOf,
  queueOf,
  rateLimit,
  throttle,
  type RateLimitOptions,
  type Signal,
} from "bedeck";
import { is } from "../support/types.js";

declare const limiter: { consume(key: string | number, points?: number): Promise<object> };
export const few = concurrency(2, { group: true });
export const calm = debounce(1);
export const joined = batch({ maxSize: 2 });
export const limited = rateLimit({ max: 1, window: 1 });
export const paced = rateLimit({ max: 1, window: 1, maxWait: Infinity });
declare const options: RateLimitOptions;
declare const maxWait: number | undefined;

export class Jobs {
  @few @concurrency(1, { partition: (id) => is<string>()(id) }) async run(_id: string) {}
  @limited @rateLimit({ max: 1, window: 1, partition: (id) => is<number>()(id) }) sync(
    _id: number,
  ) {}
  @rateLimit({ limiter, partition: (id) => is<number>()(id) }) async remote(_id: number) {}
  @paced
  @rateLimit({ max: 1, window: 1, maxWait, partition: (id) => is<number>()(id) })
  @rateLimit({ limiter, maxWait: 5, partition: (id) => is<number>()(id) })
  async waits(_id: number) {}
  @rateLimit(options) configured() {}
  @calm @debounce(1, { partition: (text) => is<string>()(text) }) save(_text: string): void {}
  @throttle(1, { trailing: false }) private async send() {
    return 1;
  }
  @batch @joined async load(ids: readonly string[], _signal?: Signal) {
    return ids.map(Number);
  }

  close() {
    is<Promise<void>>()(pendingOf(this, "save").drain());
    return pendingOf(this, "send").flush();
  }

  backlog() {
    is<number>()(queueOf(this, "run", "a").waiting);
    // @ts-expect-error the counts are for reading
    queueOf(this, "run").running = 0;
  }

  // @ts-expect-error not a promise
  @few notAsync() {}
  // @ts-expect-error no parentheses
  @concurrency async bare() {}
  // @ts-expect-error a limiter must be waited for
  @rateLimit({ limiter }) remoteSync() {}
  // @ts-expect-error a turn must be waited for
  @paced pacedSync() {}
  // @ts-expect-error it may have to wait
  @rateLimit({ max: 1, window: 1, maxWait }) maybePacedSync() {}
  // @ts-expect-error no window
  @rateLimit({ max: 1 }) half() {}
  // @ts-expect-error its result would be lost
  @debounce(1) count() {
    return 1;
  }
  // @ts-expect-error its result would be lost
  @throttle(1) countToo() {
    return 1;
  }
  // @ts-expect-error only three decorators have groups
  @debounce(1, { group: true }) grouped() {}
  // @ts-expect-error one key is no array
  @batch async single(id: string) {
    return [id];
  }
  // @ts-expect-error a second argument cannot be joined
  @batch async two(ids: string[], _tenant: string) {
    return ids;
  }
}
