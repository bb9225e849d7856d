// Gives the heap bytes of one cache entry: weigh.js <kind> <count>
import { entries } from "./caching.js";

const [kind, count] = process.argv.slice(2);
function heapUsed() {
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const fill = entries[kind]();
const before = heapUsed();
for (let n = 0; n < Number(count); n++) fill(n);
console.log((heapUsed() - before) / Number(count));
fill(0);
