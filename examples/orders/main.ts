import { createContainer, PermissionDeniedError, ValidationError } from "bedeck";
import { callCounts, Config, Orders, Session } from "./services.js";
import { startSupplier } from "./supplier-server.js";

const supplier = await startSupplier();
const config = { supplierUrl: supplier.url, attempts: 4, timeout: 5000 };
const app = createContainer().provide(Config, { value: config });
const orders = app.get(Orders);
const session = app.get(Session);

async function step(title: string, permissions: string[], sku: string, quantity: number) {
  console.log(title);
  session.user = { name: "demo", permissions };
  const before = supplier.requests();
  try {
    await orders.place(sku, quantity);
  } catch (error) {
    if (!(error instanceof PermissionDeniedError || error instanceof ValidationError)) throw error;
    console.log(`  ${error.status}: ${error.message}`);
  }
  console.log(`  requests to the supplier: ${supplier.requests() - before}`);
}

console.log(
  `@inject gave Orders a ${orders.supplier.constructor.name} at ${orders.supplier.config.supplierUrl}`,
);
await step("@retry outlasts a flaky supplier", ["orders:place"], "lamp", 2);
await step("@memoize saves the next request", ["orders:place"], "lamp", 5);
await step("@requiresPermission turns a guest away", [], "desk", 1);
await step("@validate rejects a quantity of 0", ["orders:place"], "desk", 0);
console.log(`@counted, our own, saw ${callCounts.get("Orders.place")} calls get through`);

supplier.stop();
