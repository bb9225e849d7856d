// Runs on a Map, or on Redis when REDIS_URL is set. Run it twice on Redis: the second run loads less.
import KeyvRedis from "@keyv/redis";
import { cached, invalidates, type Store } from "bedeck";

const url = process.env.REDIS_URL;
const redis = url ? new KeyvRedis(url) : undefined;
redis?.on("error", (error) => console.warn(`Redis: ${error}`));

// The commands go straight to the client, which throws its failures under Keyv 5 and 6 alike.
const store: Store = redis
  ? {
      get: async (key) => (await redis.getClient()).get(key),
      set: async (key, text, ttl) => (await redis.getClient()).pSetEx(key, ttl, text),
      delete: async (key) => (await redis.getClient()).del(key),
    }
  : new Map();

const database = new Map([
  ["lamp", 40],
  ["desk", 250],
]);
let loads = 0;

class Catalog {
  @cached({ store, namespace: "catalog.price", ttl: 60_000 })
  async price(sku: string) {
    loads++;
    return database.get(sku);
  }

  @invalidates("price", (sku) => [sku])
  async setPrice(sku: string, price: number) {
    database.set(sku, price);
  }
}

async function show(sku: string) {
  console.log(`${sku} costs ${await new Catalog().price(sku)} (loads so far: ${loads})`);
}

console.log(`store: ${redis ? "Redis" : "Map"}`);
await show("desk");
await show("desk");
await new Catalog().setPrice("lamp", 45);
await show("lamp");
await new Catalog().setPrice("lamp", 50);
await show("lamp");

await redis?.disconnect();
