import { memoize, perInstance, resetAll } from "bedeck";
import { deepStrictEqual } from "node:assert";
import { inspect } from "node:util";
import { expect, test, vi } from "vitest";
import { Carrier } from "../../src/core/state/carrier.js";
import { isCollected } from "../support/helpers.js";

/** A `perInstance` that has had so many instances that the next ones carry their states. */
function crowded(create = () => ({})) {
  const stateOf = perInstance(create);
  for (let count = 0; count < 1100; count++) stateOf({});
  return stateOf;
}

test("an object keeps a value for each key, and its heirs and copies keep none", () => {
  const [target, one, other] = [{}, {}, {}];
  expect([Carrier.add(target, one, 1), Carrier.add(target, other, 2)]).toEqual([true, true]);
  expect([one, other, {}].map((key) => Carrier.find(target, key)?.value)).toEqual([
    1,
    2,
    undefined,
  ]);
  expect(Carrier.find(Object.create(target), one)).toBeUndefined();
  expect(Carrier.find({ ...target }, one)).toBeUndefined();
});

test("each of many instances has its own result, for each member", () => {
  class Order {
    constructor(readonly id) {}
    @memoize get first() {
      return [this.id];
    }
    @memoize get second() {
      return [-this.id];
    }
  }
  const orders = Array.from({ length: 1100 }, (_, index) => new Order(index + 1));
  const results = orders.map((order) => [order.first, order.second]);
  expect(results).toEqual(orders.map(({ id }) => [[id], [-id]]));
  expect(orders.every((order, index) => order.first === results[index][0])).toBe(true);
});

test("a state does not show in reflection, clones, comparisons or inspection", () => {
  const [used, unused] = [{ id: 1 }, { id: 1 }];
  crowded()(used);
  deepStrictEqual(used, unused);
  expect(Reflect.ownKeys(used)).toEqual(["id"]);
  expect(structuredClone(used)).toStrictEqual(unused);
  expect(inspect(used, { showHidden: true })).toBe(inspect(unused, { showHidden: true }));
});

test("a frozen object has a state, and stays frozen", () => {
  const [stateOf, frozen] = [crowded(), Object.freeze({})];
  expect(stateOf(frozen)).toBe(stateOf(frozen));
  expect(Object.isFrozen(frozen)).toBe(true);
});

test("a proxy has a state apart from its target's, and none of its traps runs", () => {
  const [stateOf, target, lookUpTrap] = [crowded(), {}, vi.fn()];
  const proxy = new Proxy(target, new Proxy({}, { get: lookUpTrap }));
  expect(stateOf(proxy)).toBe(stateOf(proxy));
  expect(stateOf(proxy)).not.toBe(stateOf(target));
  expect(lookUpTrap).not.toHaveBeenCalled();
});

test("an object that takes no field has a state all the same", () => {
  const [stateOf, target] = [crowded(), {}];
  const add = vi.spyOn(Carrier, "add").mockReturnValue(false);
  expect(stateOf(target)).toBe(stateOf(target));
  expect(add).toHaveBeenCalledOnce();
  add.mockRestore();
});

test("a state of undefined is made once", () => {
  const create = vi.fn();
  const [stateOf, target] = [crowded(create), {}];
  create.mockClear();
  stateOf(target);
  stateOf(target);
  expect(create).toHaveBeenCalledOnce();
});

test("resetAll discards a state that an instance carries", () => {
  const [stateOf, target] = [crowded(), {}];
  const before = stateOf(target);
  resetAll();
  expect(stateOf(target)).not.toBe(before);
});

test("a state is collected with its instance", async () => {
  const stateOf = crowded();
  expect(await isCollected(new WeakRef(stateOf({})))).toBe(true);
});

test("an instance that outlives resetAll lets go of the state that it carried", async () => {
  const [stateOf, instance] = [crowded(), {}];
  const before = new WeakRef(stateOf(instance));
  resetAll();
  const after = stateOf(instance);
  expect([await isCollected(before), stateOf(instance) === after]).toEqual([true, true]);
});
