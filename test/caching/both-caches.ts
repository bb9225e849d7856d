import { cached, compose, memoize } from "bedeck";
import { asyncServiceWith, flush, manualBody, track } from "../support/helpers.js";

export const bothCaches = [
  { name: "memoize", make: (options) => memoize({ ttl: 100, ...options }) },
  {
    name: "cached",
    make: (options) => cached({ store: new Map(), namespace: "n", ttl: 100, ...options }),
  },
];

/** A service under a stack of decorators, whose loads the test settles by hand. */
export function manualService(...stack) {
  const body = manualBody();
  const service = asyncServiceWith(compose(...stack), body);
  const call = async (...args) => {
    const outcome = track(service.run(...args));
    await flush();
    return outcome;
  };
  const finish = async (how, value, index = -1) => {
    body.calls.at(index)[how](value);
    await flush();
  };
  const fill = async (value, key = 1) => (await call(key), finish("resolve", value));
  return { service, loads: body.calls, call, finish, fill };
}
