// The traffic that every stack is sent, and the rules that every call must keep.
import fc from "fast-check";
import { listenersOn } from "../support/helpers.js";
import { HEALTHY_LATENCY } from "./world.js";

const LONGEST_DEADLINE = 1000;
/** The bound of docs/caching.md: the longest deadline, and one load. */
const RECOVERY = LONGEST_DEADLINE + HEALTHY_LATENCY;

const mixed = [20, 20, "cancel", 300, LONGEST_DEADLINE, LONGEST_DEADLINE];
export const scenarios = [
  { title: "one deadline", deadlines: [LONGEST_DEADLINE], obeysSignals: true },
  { title: "mixed deadlines", deadlines: mixed, obeysSignals: true },
  { title: "some without one", deadlines: [...mixed, "none", "never"], obeysSignals: true },
  { title: "a body that ignores them", deadlines: [...mixed, "none"], obeysSignals: false },
].map((scenario, index) => ({ ...scenario, seed: fc.readConfigureGlobal().seed + index }));

const hasTime = ({ deadline }) => deadline !== 20 && deadline !== "cancel";
export const isWithin = (time, from, to) => time >= from && time < to;

/** The calls that break each rule. Only the first few are kept, to keep a failure readable. */
export function faultsIn({ calls, calms }) {
  // The last calls of a calm are left out, because the next trouble may overtake them.
  const isAfterRecovery = ({ at }) =>
    calms.some(({ from, to }) => isWithin(at, from + RECOVERY, to - 500));
  const rules = {
    neverSettled: ({ endedAt }) => endedAt === undefined,
    outlastedItsDeadline: ({ deadline, at, endedAt, error }) =>
      error?.isCallersAbort && endedAt - at > deadline,
    failedAfterRecovery: (call) => hasTime(call) && isAfterRecovery(call) && !call.value,
    gotAnotherRow: ({ value, tenant, key }) =>
      value && (value.tenant !== tenant || value.key !== key),
    gotAnotherAbort: ({ error, signal }) => error?.isCallersAbort && error !== signal?.reason,
    gotAnInvalidatedResult: ({ value, floor }) => value && value.version < floor,
    leftAListener: ({ signal }) => signal && listenersOn(signal) > 0,
  };
  return Object.entries(rules).flatMap(([rule, isBroken]) =>
    calls
      .filter(isBroken)
      .slice(0, 2)
      .map(({ signal: _, ...call }) => ({ rule, ...call })),
  );
}
