// Uses Keyv in the ways that the manual warns of.
import KeyvRedis from "@keyv/redis";
import { cached, cacheTag, invalidate } from "bedeck";
import { Keyv } from "keyv";
import { serve } from "./serve.js";

const adapter = new KeyvRedis(process.env.REDIS_URL, { throwOnErrors: true });
const stores = { adapter, keyv: new Keyv(adapter) };
const storeTimeout = 60_000;

serve({
  async twice(name) {
    let loads = 0;
    class Counter {
      @cached({ store: stores[name], namespace: name, ttl: 600_000, storeTimeout }) async count() {
        return ++loads;
      }
    }
    return [await new Counter().count(), await new Counter().count()];
  },
  invalidate: () => invalidate(cacheTag("user", { store: stores.keyv, storeTimeout })()),
  listen: () => void stores.keyv.on("error", () => {}),
  wait: () => new Promise(() => {}),
});
