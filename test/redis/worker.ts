// One process of an application. It makes the calls that the test sends it, and sends back the outcome.
import KeyvRedis from "@keyv/redis";
import { cached, invalidates, rateLimit } from "bedeck";
import { Redis } from "ioredis";
import { Keyv } from "keyv";
import { RateLimiterRedis } from "rate-limiter-flexible";

const url = process.env.REDIS_URL;
const store = new Keyv(new KeyvRedis(url, { throwOnErrors: true }), { throwOnErrors: true });
const redis = new Redis(url, { enableOfflineQueue: false }).on("error", () => {});
const limiter = new RateLimiterRedis({ storeClient: redis, points: 10, duration: 600 });

let loads = 0;
let errors = 0;
const options = { store, storeTimeout: 500, onError: () => errors++ };

class Service {
  @cached({ ...options, namespace: "read", ttl: 600_000 }) async read(_id) {
    return `${process.pid}:${++loads}`;
  }
  @cached({ ...options, namespace: "brief", ttl: 1000 }) async brief() {
    return ++loads;
  }
  @invalidates("read", (id) => [id]) async write(_id) {
    return "written";
  }
  @rateLimit({ limiter, partition: (user) => user }) async send(_user) {
    return "sent";
  }
  async errors() {
    return errors;
  }
}

process.on("message", async ({ ticket, method, args }) => {
  const call = new Service()[method](...args);
  const result = await call.catch(({ name, retryAfter }) => ({ name, retryAfter }));
  process.send({ ticket, result });
});
process.on("disconnect", () => process.exit());
redis.once("ready", () => process.send("ready"));
