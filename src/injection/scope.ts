import type { Container, Injectable, Lifetime } from "./types.js";

/**
 * The state of a container, root or scope. It is plain data, so that a bundle of `@inject` holds
 * only the code that resolves. A parent has no reference to its scopes.
 */
export interface Scope {
  readonly parent: Scope | undefined;
  readonly provided: Map<unknown, Binding[]>;
  /** The bindings of each token that has been resolved here. They can no longer change. */
  readonly resolved: Map<unknown, Binding[]>;
  /** Its singletons, scoped services and values, in the order in which they were finished. */
  readonly instances: Map<Binding, Instance>;
  /** The first of its instances to have each value. It is made when a disposal first asks. */
  firstHolders?: Map<unknown, Instance>;
  /** The async bindings that `start` has yet to run. */
  unstarted?: Set<Binding>;
  /** The run of `start` that is under way. */
  starting?: Promise<void> | undefined;
  disposal: Promise<void> | undefined;
  /** While services are being disposed of, their lazy accessors still work. */
  isDisposing?: boolean;
  /** On a root: the bindings of `@injectable` classes and of tokens with a factory. */
  implicit?: Map<unknown, Binding[]>;
  container?: Container;
}

/** A provider that has been checked, in one shape for all its forms. */
export interface Binding {
  readonly token: Injectable<unknown>;
  /** The scope that it was provided on. */
  readonly declaredIn: Scope;
  /** `undefined` for a `value` provider. */
  readonly lifetime: Lifetime | undefined;
  readonly make: (scope: Scope) => unknown;
  readonly multi: boolean;
  readonly dispose: ((value: unknown) => unknown) | undefined;
  /** The instance that every scope gets, once there is one. A scoped one has none, unless async. */
  single: Instance | undefined;
  /** The scopes that are building it right now, by which a cycle is detected. */
  readonly buildingIn: Scope[];
}

/** A value that a container keeps, and the kept values that were injected into it. */
export interface Instance {
  readonly binding: Binding;
  value: unknown;
  readonly dependencies: Set<Instance>;
  /** The scope that keeps it, once it is finished. */
  heldBy: Scope | undefined;
}

/** On whose behalf dependencies are resolved. An instance and its transients share one. */
export interface Requester {
  /** The scope that injected fields come from. */
  readonly scope: Scope;
  /** The nearest singleton or scoped instance that needs them. */
  readonly owner: Instance | undefined;
}

export function newScope(parent: Scope | undefined): Scope {
  return {
    parent,
    provided: new Map(),
    resolved: new Map(),
    instances: new Map(),
    disposal: undefined,
  };
}

export function newBinding(
  token: Binding["token"],
  declaredIn: Scope,
  lifetime: Binding["lifetime"],
  make: Binding["make"],
  multi = false,
  dispose?: Binding["dispose"],
): Binding {
  return { token, declaredIn, lifetime, make, multi, dispose, single: undefined, buildingIn: [] };
}

export function newInstance(binding: Binding): Instance {
  return { binding, value: undefined, dependencies: new Set(), heldBy: undefined };
}

/** Records a finished instance in the scope that is to dispose of it. */
export function storeInstance(scope: Scope, instance: Instance, value: unknown): Instance {
  const { binding } = instance;
  instance.value = value;
  instance.heldBy = scope;
  scope.instances.set(binding, instance);
  if (scope.firstHolders?.has(value) === false) scope.firstHolders.set(value, instance);
  if (binding.lifetime !== "scoped") binding.single = instance;
  return instance;
}

/**
 * Adds an instance's dependencies to `found`, at any depth, and then the instance itself. It skips
 * what the scopes above `scope` keep, because none of that depends on what `scope` keeps.
 */
export function collectDependencies(
  instance: Instance,
  scope: Scope,
  found: Set<Instance>,
): Set<Instance> {
  if (found.has(instance)) return found;
  for (let above = scope.parent; above; above = above.parent) {
    if (instance.heldBy === above) return found;
  }
  for (const dependency of instance.dependencies) collectDependencies(dependency, scope, found);
  return found.add(instance);
}
