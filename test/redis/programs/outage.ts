// An application on the manual's Redis set-up. Each load answers with a text that no other gives.
import { cached, cacheTag, invalidate } from "bedeck";
import { store } from "manual:redis";
import { setImmediate, setTimeout } from "node:timers/promises";
import { serve } from "./serve.js";

let loads = 0;
const errors = [];
const onError = (error) => errors.push(String(error.cause ?? error));
const storeTimeout = Number(process.env.STORE_TIMEOUT);
const userTag = cacheTag("user", { store, storeTimeout, onError });
const options = { store, storeTimeout, ttl: 600_000, onError };

class Users {
  @cached({ ...options, namespace: "plain" }) async plain(_id) {
    return `${process.pid}:${++loads}`;
  }
  @cached({ ...options, namespace: "tagged", tags: (id) => [userTag(id)] }) async tagged(_id) {
    return `${process.pid}:${++loads}`;
  }
}

const users = new Users();

serve({
  read: (method, id) => users[method](id),
  invalidate: (id) => invalidate(userTag(id)),
  takeErrors: () => errors.splice(0),

  /** A call that ends before the event loop has turned cannot have waited for Redis or a timer. */
  async countWaits(method, calls) {
    let waits = 0;
    for (let id = 0; id < calls; id++) {
      const call = users[method](id);
      if ((await Promise.race([call, setImmediate("waiting")])) === "waiting") waits++;
      await call;
      // The calls are spread over some seconds, so that several probes fall among them.
      await setTimeout(2);
    }
    return waits;
  },
});
