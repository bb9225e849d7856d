import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

const prices: Record<string, number> = { "/prices/lamp": 40, "/prices/desk": 250 };

/** A supplier on a loopback port, which fails its first two requests. */
export async function startSupplier() {
  let requests = 0;
  const server = createServer((request, response) => {
    const price = prices[request.url ?? ""];
    response.statusCode = ++requests <= 2 ? 503 : price ? 200 : 404;
    response.end(JSON.stringify({ price }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests: () => requests,
    stop: () => server.close(),
  };
}
