// Times one contender, alone in this process: measure.js <module> <work> <contender> <size>
import { measure } from "mitata";
import type { Work } from "./work.js";

const SIBLINGS = 20;
const [module, title, name, sizeText] = process.argv.slice(2);

/** A fresh copy of the module has call sites of its own, as a different class of an application would. */
const copyOfWork = async (copy: number | string): Promise<Work> =>
  (await import(`./${module}.js?${copy}`)).works[title];

// Working out an answer at a contender's own call site would keep V8 from inlining there.
const { expected, warmUp, batch: BATCH = 1000 } = await copyOfWork("answers");

async function warmed(copy: number, size?: number) {
  const work = await copyOfWork(copy);
  size ??= work.sizes[0];
  const call = work.contenders[name](size);
  const check = (answer: unknown, n: number) => {
    if (answer !== expected(n, size)) throw new Error(`${name} gave ${answer} for input ${n}.`);
  };
  const calls = warmUp ?? Math.max(10_000, 2 * size);
  const isAsync = call(0) instanceof Promise;
  for (let n = 0; n < calls; n++) check(isAsync ? await call(n) : call(n), n);
  return { call, check, isAsync, calls };
}

// One decorated method alone in a process is optimised unrealistically well.
const siblings = [];
for (let copy = 1; copy <= SIBLINGS; copy++) siblings.push(await warmed(copy));
const { call, check, isAsync, calls } = await warmed(0, Number(sizeText));

let next = calls;
function batch() {
  let answer: unknown;
  for (let count = 0; count < BATCH; count++) answer = call((next = (next + 1) & 0xfffffff));
  check(answer, next);
}
async function asyncBatch() {
  let answer: unknown;
  for (let count = 0; count < BATCH; count++) answer = await call((next = (next + 1) & 0xfffffff));
  check(answer, next);
}

// The mean, since a median of batches would leave out garbage collection and rehashing.
const { avg } = await measure(isAsync ? asyncBatch : batch, { min_cpu_time: 4e8 });
console.log(avg / BATCH);
// An open connection would keep the process alive.
process.exit();
