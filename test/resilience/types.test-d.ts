import {
  circuitBreaker,
  circuitOf,
  CircuitOpenError,
  exponential,
  fallback,
  linear,
  retry,
  retryAfter,
  retrySync,
  timeout,
  TimeoutError,
  type CircuitState,
  type Signal,
} from "bedeck";
import { is } from "../support/types.js";

export const patient = retry({ attempts: 5, delay: exponential() });
export const untilOk = retry({ whenResult: (reply: { ok: boolean }) => !reply.ok });
export const quick = timeout(10);
export const passing = timeout(10, { passSignal: (signal, id: string) => [id, signal] });
export const breaker = circuitBreaker({ group: true });
export const empty = fallback(() => []);
export const twice = retrySync(2);

export const eventually = fallback(async () => 1);

export class Repository<Row extends { id: string }> {
  constructor(readonly blank: Row) {}
  @fallback(function () {
    return this.blank;
  })
  first(): Row {
    return this.blank;
  }
  @fallback(function () {
    return this.blank;
  })
  async load(): Promise<Row> {
    return this.blank;
  }
}

export class Api {
  host = "";

  @retry async bare<Value>(value: Value) {
    return value;
  }
  @retry(3) @quick @breaker thenable(): PromiseLike<number> {
    return Promise.resolve(1);
  }
  @patient @untilOk async reused() {
    return { ok: true, status: 200 };
  }
  @retry({ delay: linear(1) }) @retry({ delay: retryAfter() }) async ready() {}
  @retry({
    whenResult: (result) => is<number>()(result),
    delay: ({ result, attempt }) => (is<number | undefined>()(result) ? attempt : 0),
    onRetry({ result }) {
      is<number | undefined>()(result);
      is<string>()(this.host);
    },
  })
  async typed(): Promise<number> {
    return 1;
  }

  @timeout(1, { passSignal: (signal, id) => [id, signal] })
  @passing
  async signalled(_id: string, _signal?: Signal) {}
  @timeout(1, { passSignal: (signal, id, options) => [id, { ...options, signal }] })
  async optioned(_id: string, _options?: { signal?: Signal; page?: number }) {}

  @circuitBreaker({ partition: (host) => host, whenResult: (status) => is<number>()(status) })
  async status(_host: string): Promise<number> {
    return 200;
  }
  @fallback((_error, id) => [id]) @empty async list(_id: string): Promise<string[]> {
    return [];
  }
  @fallback(async () => 1) async later(): Promise<number> {
    return 1;
  }
  @fallback(() => "none") literal(): "none" | "some" {
    return "some";
  }
  @retrySync @twice @retrySync({ whenResult: (code) => is<string>()(code) }) code(
    _seed: number,
  ): string {
    return "";
  }
  @retrySync generic<Value>(value: Value): Value {
    return value;
  }

  // @ts-expect-error not a promise
  @retry sync() {
    return 1;
  }
  // @ts-expect-error not a promise
  @retry(3) syncToo() {
    return 1;
  }
  // @ts-expect-error a field
  @retry arrow = async () => 1;
  // @ts-expect-error no such option
  @retry({ retries: 2 }) async retries() {}
  // @ts-expect-error the result has no ok
  @untilOk async number() {
    return 1;
  }
  // @ts-expect-error no parentheses
  @timeout async bareTimeout() {}
  // @ts-expect-error the signal goes second
  @timeout(1, { passSignal: (signal, id) => [signal, id] }) async swapped(
    _id: string,
    _signal?: Signal,
  ) {}
  // @ts-expect-error the result is a number
  @fallback(() => "") async wrongAnswer(): Promise<number> {
    return 1;
  }
  // @ts-expect-error a synchronous method cannot answer later
  @fallback(async () => 1) tooLate(): number {
    return 1;
  }
  @eventually async inTime(): Promise<number> {
    return 1;
  }
  // @ts-expect-error a synchronous method cannot answer later
  @eventually tooLateToo(): number {
    return 1;
  }
  // @ts-expect-error the result is no array
  @empty async notList(): Promise<number> {
    return 1;
  }
  // @ts-expect-error a promise
  @retrySync async notSync() {}
}

is<CircuitState>()(circuitOf(new Api(), "status", "a").state);
// @ts-expect-error no such member
circuitOf(new Api(), "nothing");

declare const error: TimeoutError | CircuitOpenError;
is<"TimeoutError" | "CircuitOpenError">()(error.name);
if (error.code === "TIMEOUT") is<number>()(error.timeout);
