// Prints the tables of docs/performance.md. Two optional patterns pick works and contenders.
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { entries } from "./caching.js";
import type { Work } from "./work.js";

const RUNS = Number(process.env.RUNS ?? 3);
const [filter, nameFilter] = [2, 3].map((index) => new RegExp(process.argv[index] ?? ""));

function inOwnProcess(script: string, ...args: unknown[]): number {
  const path = fileURLToPath(new URL(script, import.meta.url));
  return Number(
    execFileSync(process.execPath, ["--expose-gc", path, ...args.map(String)], { timeout: 60_000 }),
  );
}

const figure = (value?: number) =>
  value?.toLocaleString("en", { maximumFractionDigits: value < 10 ? 1 : 0 }) ?? "";
const row = (...cells: string[]) => console.log(`| ${cells.join(" | ")} |`);

const lines: { module: string; title: string; size: number; best: Record<string, number> }[] = [];
for (const module of [
  "caching",
  "services",
  "redis",
  "resilience",
  "scheduling",
  "logging",
  "injection",
  "guards",
]) {
  const works: Record<string, Work> = (await import(`./${module}.js`)).works;
  for (const [title, { sizes, contenders }] of Object.entries(works)) {
    if (!filter.test(title)) continue;
    const names = Object.keys(contenders).filter((name) => nameFilter.test(name));
    for (const size of sizes) {
      const best = Object.fromEntries(names.map((name) => [name, Infinity]));
      lines.push({ module, title, size, best });
    }
  }
}

// Noise only ever adds time, and it comes in spells: so the best counts, of runs that are far apart.
for (let run = 1; run <= RUNS; run++) {
  console.error(`Run ${run} of ${RUNS}`);
  for (const { module, title, size, best } of lines) {
    for (const name of Object.keys(best)) {
      best[name] = Math.min(best[name], inOwnProcess("measure.js", module, title, name, size));
    }
  }
}

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
row("Work", "Size", "bedeck", "By hand", "Peers, fastest first");
row("---", "--:", "--:", "--:", "---");
for (const { title, size, best } of lines) {
  const { bedeck, "by hand": byHand, ...peers } = best;
  const ranked = Object.entries(peers).sort((a, b) => a[1] - b[1]);
  row(
    title,
    size > 1 ? figure(size) : "",
    figure(bedeck),
    figure(byHand),
    ranked.map(([name, time]) => `${figure(time)} ${name}`).join(", "),
  );
}

if (filter.test("Bytes")) {
  console.log();
  row("Bytes for an entry keyed by", "100,000 entries", "1,000,000 entries");
  row("---", "--:", "--:");
  for (const kind of Object.keys(entries))
    row(kind, ...[1e5, 1e6].map((count) => figure(inOwnProcess("weigh.js", kind, count))));
}
