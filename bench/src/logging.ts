import { pino } from "pino";
import { logged, pinoSink, traced } from "../../dist/index.js";
import type { Contender, Work } from "./work.js";

const INSTANCES = 8;

/** An order with that many lines. */
const orderOf = (size: number) => ({
  id: "order-1042",
  customer: { email: "ada@example.com", cardNumber: "4242424242424242" },
  lines: Array.from({ length: size }, (_, index) => ({ sku: `sku-${index}`, quantity: 2 })),
});
type Order = ReturnType<typeof orderOf>;

/** Both contenders write to nowhere, so that only the making of a line is timed. */
const nowhere = { write() {} };

function placing(
  Service: new () => { place(order: Order, n: number): { n: number } },
  size: number,
) {
  const order = orderOf(size);
  const services = Array.from({ length: INSTANCES }, () => new Service());
  return (n: number) => services[n % INSTANCES].place(order, n).n;
}

function withBedeck(level: "info" | "debug"): Contender {
  return (size) => {
    class Orders {
      @logged({ sink: pinoSink(pino({}, nowhere)), level }) place(order: Order, n: number) {
        return { id: order.id, n };
      }
    }
    return placing(Orders, size);
  };
}

/** The same two lines, and the same line for a throw. */
function byHand(level: "info" | "debug"): Contender {
  return (size) => {
    const logger = pino({ redact: ["args[*].customer.cardNumber"] }, nowhere);
    const member = "Orders.place";
    class Orders {
      place(order: Order, n: number) {
        const isOn = logger.isLevelEnabled(level);
        if (isOn) logger[level]({ event: "call", member, args: [order, n] }, `${member}(…)`);
        const start = performance.now();
        try {
          const result = { id: order.id, n };
          if (isOn) {
            const duration = performance.now() - start;
            const message = `${member} returned in ${duration.toFixed(1)} ms`;
            logger[level]({ event: "return", member, duration, result }, message);
          }
          return result;
        } catch (err) {
          const duration = performance.now() - start;
          logger.error({ event: "throw", member, duration, err }, `${member} threw`);
          throw err;
        }
      }
    }
    return placing(Orders, size);
  };
}

/**
 * A span gets an error's whole message, where a log keeps only the start of it. So this is where
 * the time to scrub a text shows. The message is `piece`, repeated up to the size.
 */
const scrubbing =
  (piece: string): Contender =>
  (size) => {
    const error = new Error("".padEnd(size, piece));
    let status: { message?: string } = {};
    const span = { setStatus: (given: object) => (status = given), setAttributes() {}, end() {} };
    class Client {
      @traced({ tracer: { startActiveSpan: (_name, _options, run) => run(span) } }) send() {
        throw error;
      }
    }
    const client = new Client();
    return () => {
      try {
        client.send();
      } catch {
        return status.message?.includes("hunter2");
      }
    };
  };

export const works: Record<string, Work> = {
  "@logged to pino, an order": {
    sizes: [2, 20],
    expected: (n) => n,
    contenders: { bedeck: withBedeck("info"), "by hand": byHand("info") },
  },
  "@logged at a level that is off": {
    sizes: [2, 20],
    expected: (n) => n,
    contenders: { bedeck: withBedeck("debug"), "by hand": byHand("debug") },
  },
  "Scrub a text full of secrets": {
    sizes: [200, 2000],
    expected: () => false,
    contenders: {
      bedeck: scrubbing(
        'GET /orders?page=2&token=hunter2 with {"user":"ada","pwd":"hunter2"} failed. ',
      ),
    },
  },
  "Scrub a text of near misses": {
    sizes: [200, 2000],
    expected: () => false,
    contenders: { bedeck: scrubbing('://a:b\\\\\\"key"Basic_') },
  },
};
