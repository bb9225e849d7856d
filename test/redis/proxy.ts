import { once } from "node:events";
import { connect, createServer } from "node:net";
import { onTestFinished } from "vitest";

/** Stands between one process and Redis until the test ends, and can cut, silence or slow the connection. */
export async function startProxy(redis) {
  const sockets = new Set();
  let [mode, delay] = ["open", 0];
  const server = createServer((near) => {
    if (mode === "cut") return near.destroy();
    const far = connect(redis.port, "127.0.0.1");
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on("data", (chunk) => {
        if (mode !== "open") return;
        if (delay && from === far) setTimeout(() => to.write(chunk), delay);
        else to.write(chunk);
      });
      from.on("error", () => {}).on("close", () => to.destroy());
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const closeAll = () => sockets.forEach((socket) => socket.destroy());
  onTestFinished(() => (closeAll(), server.close()));
  return {
    url: `redis://127.0.0.1:${server.address().port}`,
    cut: () => ((mode = "cut"), closeAll()),
    delayAnswers: (ms) => (delay = ms),
    silence: () => (mode = "silent"),
    // A connection that has swallowed commands ends with a reset, as when TCP gives up on it.
    mend: () => (closeAll(), (mode = "open")),
  };
}
