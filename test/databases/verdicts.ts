import { classifyErrors, databaseErrors } from "bedeck";
import { inspect } from "node:util";
import { expect, vi } from "vitest";
import { OUTAGE, PASSED_ON, treatmentOfError } from "../clients/support/treatment.js";

export const rejectionOf = (pending) =>
  Promise.resolve(pending).then(expect.unreachable, (error) => error);

/** Checks the status that the rule gives an error, and what the decorators do with and without it. */
export async function expectStatus(error, status) {
  // Sequelize 7 warns when `original` is read.
  const warn = vi.spyOn(process, "emitWarning");
  expect(databaseErrors(error), inspect(error, { depth: 4 })).toBe(status);
  expect(await treatmentOfError(error)).toEqual(OUTAGE);
  const undo = classifyErrors(databaseErrors);
  expect(await treatmentOfError(error).finally(undo)).toEqual(status ? PASSED_ON : OUTAGE);
  expect(warn).not.toHaveBeenCalled();
}
