import * as cockatiel from "cockatiel";
import pRetry from "p-retry";
import { circuitBreaker, retry, timeout } from "../../dist/index.js";
import type { Work } from "./work.js";

const load = async (n: number) => n + 1;
const retryPolicy = () =>
  cockatiel.retry(cockatiel.handleAll, {
    maxAttempts: 2,
    backoff: new cockatiel.ExponentialBackoff(),
  });
const again = (n: number) => load(n).catch(() => load(n));

const stack = (abortOnReturn: boolean) => () => {
  const policy = cockatiel.wrap(
    retryPolicy(),
    cockatiel.circuitBreaker(cockatiel.handleAll, {
      halfOpenAfter: 30_000,
      breaker: new cockatiel.ConsecutiveBreaker(5),
    }),
    cockatiel.timeout(1000, { strategy: cockatiel.TimeoutStrategy.Aggressive, abortOnReturn }),
  );
  return (n: number) => policy.execute(() => load(n));
};

export const works: Record<string, Work> = {
  "@retry, success": {
    sizes: [1],
    expected: (n) => n + 1,
    contenders: {
      bedeck() {
        class Service {
          @retry async load(n: number) {
            return n + 1;
          }
        }
        const service = new Service();
        return (n) => service.load(n);
      },
      "by hand": () => again,
      cockatiel() {
        const policy = retryPolicy();
        return (n) => policy.execute(() => load(n));
      },
      "p-retry": () => (n) => pRetry(() => load(n), { retries: 2 }),
    },
  },
  "@retry @circuitBreaker @timeout, success": {
    sizes: [1],
    expected: (n) => n + 1,
    contenders: {
      bedeck() {
        class Service {
          @retry @circuitBreaker @timeout(1000) async load(n: number) {
            return n + 1;
          }
        }
        const service = new Service();
        return (n) => service.load(n);
      },
      "by hand"() {
        let failures = 0;
        const limited = (n: number) =>
          new Promise((resolve, reject) => {
            if (failures >= 5) throw new Error("open");
            const timer = setTimeout(reject, 1000);
            load(n).then(
              (value) => (clearTimeout(timer), (failures = 0), resolve(value)),
              (error) => (clearTimeout(timer), failures++, reject(error)),
            );
          });
        return (n) => limited(n).catch(() => limited(n));
      },
      cockatiel: stack(true),
      "cockatiel without abortOnReturn": stack(false),
    },
  },
  "The same, with settings as functions": {
    sizes: [1],
    expected: (n) => n + 1,
    contenders: {
      bedeck() {
        class Service {
          config = { attempts: 3, failures: 5, timeout: 1000 };

          @retry({
            attempts() {
              return this.config.attempts;
            },
          })
          @circuitBreaker({
            failures() {
              return this.config.failures;
            },
          })
          @timeout(function () {
            return this.config.timeout;
          })
          async load(n: number) {
            return n + 1;
          }
        }
        const service = new Service();
        return (n) => service.load(n);
      },
    },
  },
};
