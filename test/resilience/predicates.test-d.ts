import { circuitBreaker, failureRate, fallback, retry, retrySync } from "bedeck";

class Api {
  @retry({ whenError: (error, attempt, byDefault) => byDefault && attempt < 2 })
  @retry({ whenError: async () => true, whenResult: async (text) => text.length === 0 })
  @circuitBreaker({ failures: failureRate(0.5), whenError: (error, byDefault) => byDefault })
  @fallback(() => "", { whenError: (error, byDefault) => byDefault })
  async get() {
    return "text";
  }

  // @ts-expect-error only @retry can wait for a predicate
  @retrySync({ whenError: async () => true })
  // @ts-expect-error only @retry can wait for a predicate
  @circuitBreaker({ whenError: async () => true })
  // @ts-expect-error only @retry can wait for a predicate
  @fallback(() => 0, { whenError: async () => true })
  count() {
    return 1;
  }
}
