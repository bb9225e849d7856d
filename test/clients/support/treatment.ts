import { circuitBreaker, circuitOf, fallback, memoize, retry } from "bedeck";
import { asyncServiceWith } from "../../support/helpers.js";

export const OUTAGE = { retried: true, counted: true, replaced: true, servedStale: true };
export const PASSED_ON = { retried: false, counted: false, replaced: false, servedStale: false };

/**
 * What `retry`, `circuitBreaker`, `fallback` and `staleIfError` each do about a method that fails.
 * `signalOfCall` gives each call its signal.
 */
export async function treatmentOf(failing, signalOfCall = () => undefined) {
  const outcomeOf = (service) => service.run(signalOfCall()).catch(() => "rejected");

  let attempts = 0;
  const retrying = asyncServiceWith(retry({ attempts: 2, delay: 0 }), (signal) => {
    attempts++;
    return failing(signal);
  });
  if ((await outcomeOf(retrying)) !== "rejected") throw new Error("The method did not fail.");

  const guarded = asyncServiceWith(circuitBreaker({ failures: 1 }), failing);
  await outcomeOf(guarded);

  const replacing = asyncServiceWith(
    fallback(() => "replaced"),
    failing,
  );

  let loads = 0;
  const caching = asyncServiceWith(memoize({ ttl: 0, staleIfError: 600_000 }), (signal) =>
    loads++ ? failing(signal) : "stale",
  );
  await caching.run();

  return {
    retried: attempts > 1,
    counted: circuitOf(guarded, "run").state === "open",
    replaced: (await outcomeOf(replacing)) === "replaced",
    servedStale: (await outcomeOf(caching)) === "stale" && loads === 2,
  };
}

export const treatmentOfError = (error) => treatmentOf(() => Promise.reject(error));
