/** Runs the commands that the test sends, one at a time, and sends back each outcome. */
export function serve(commands) {
  process.on("message", async ({ command, args }) => {
    try {
      process.send({ result: await commands[command](...args) });
    } catch (error) {
      process.send({ error: String(error) });
    }
  });
  process.on("disconnect", () => process.exit());
  process.send("ready");
}
