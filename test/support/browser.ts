import { onTestFinished } from "vitest";
import { run } from "./processes.js";

/** Opens a page in Chromium until the test ends. `errors` collects what the page throws. */
export async function openPage(playwright, url) {
  const executablePath = (await run("sh", ["-c", "command -v chromium"])).trim();
  const browser = await playwright.chromium.launch({
    executablePath,
    args: ["--disable-quic"],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  const errors = [];
  page.on("pageerror", (error) => errors.push(String(error)));
  await page.goto(url);
  return { page, errors };
}
