// Runs on a Map, or on Redis when REDIS_URL is set. Run it twice on Redis: the second run loads less.
import KeyvRedis from "@keyv/redis";
import { cached, invalidates } from "bedeck";
import { Keyv } from "keyv";

const url = process.env.REDIS_URL;
const redis = url
  ? new Keyv(new KeyvRedis(url, { throwOnErrors: true }), { throwOnErrors: true })
  : undefined;

const database = new Map([
  ["lamp", 40],
  ["desk", 250],
]);
let loads = 0;

class Catalog {
  @cached({ store: redis ?? new Map(), namespace: "catalog.price", ttl: 60_000 })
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
