import { onTestFinished } from "vitest";

/** Stands in for the package `reflect-metadata`. test/frameworks runs the real one. */
export function installReflectMetadata() {
  const records = new Map();
  const api = {
    defineMetadata: (key, value, target) =>
      records.set(target, { ...records.get(target), [key]: value }),
    getMetadata: (key, target) => records.get(target)?.[key],
    getMetadataKeys: (target) => Object.keys(records.get(target) ?? {}),
  };
  Object.assign(Reflect, api);
  onTestFinished(() => Object.keys(api).forEach((key) => delete Reflect[key]));
}
