import type { Expectation, Subject } from "../core/decorator/options.js";
import { lateFields, type LateInitializer } from "../core/state/late-fields.js";
import { prototypeChain, read } from "../core/util/values.js";
import { resolverFor } from "./dependency.js";
import { InjectionError, nameOf } from "./errors.js";
import { runtime } from "./runtime.js";
import type { Binding } from "./scope.js";
import type { InjectOptions } from "./types.js";

type Class = new (...args: unknown[]) => object;

export const aDependencyList: Expectation = ["a list of tokens", Array.isArray];

/** Checks `deps`, and makes the function with which a container builds an instance of the class. */
export function constructorFactory(
  Class: unknown,
  deps: readonly unknown[],
  subject: Subject,
): Binding["make"] {
  const resolvers = Array.from(deps, (entry, index) => {
    const [token, options = {}] = (Array.isArray(entry) ? entry : [entry]) as [
      unknown,
      InjectOptions?,
    ];
    const misuse = (problem: string): TypeError => subject.misuse(`in deps[${index}], ${problem}`);
    return resolverFor(token, options, { misuse }, "() => Class");
  });
  const fields = lateFieldsOf(Class as Class);
  // Fast path: most classes have neither, and a spread of no arguments is slow.
  if (resolvers.length === 0 && fields.length === 0) return () => new (Class as Class)();

  return () => {
    const { requester } = runtime();
    const args: unknown[] = [];
    for (const valueFor of resolvers) args.push(valueFor(requester));
    const instance = new (Class as Class)(...args);
    fillLateFields(instance, fields);
    return instance;
  };
}

function fillLateFields(instance: object, fields: [PropertyKey, LateInitializer][]): void {
  for (const [name, initialize] of fields) {
    if (Reflect.set(instance, name, initialize.call(instance, read(instance, name)))) continue;
    const problem = `its field ${String(name)} cannot be set after construction. Use "deps".`;
    throw new InjectionError(runtime().chain.map(nameOf), problem);
  }
}

/** A class's own fields and its parents', each name once, as the nearest class declares it. */
function lateFieldsOf(Class: Class): [PropertyKey, LateInitializer][] {
  const owners = prototypeChain(Class.prototype).reverse();
  const fields = owners.flatMap((owner) => [...(lateFields().get(owner) ?? [])]);
  return [...new Map(fields)];
}
