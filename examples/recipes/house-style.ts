import { circuitBreaker, compose, logged, retry, timeout } from "bedeck";

/** How we call any other service. Each method that carries it gets a circuit of its own. */
export const remoteCall = compose(
  logged({ prefix: "[remote]", result: false }),
  retry(3),
  circuitBreaker({ failures: 3 }),
  timeout(2000),
);
