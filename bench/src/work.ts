/** One way of doing a piece of work: a function that does it for the nth input. */
export type Contender = (size: number) => (n: number) => unknown;

export interface Work {
  /** The usual size, ten times that, and any beyond. */
  sizes: number[];
  /** Calls to warm a class with, and calls in one timing, for work that is too slow for the usual. */
  warmUp?: number;
  batch?: number;
  /** The right answer for the nth input. */
  expected(n: number, size: number): unknown;
  /** Those named `bedeck` and `by hand` are us and the floor. The rest are peers. */
  contenders: Record<string, Contender>;
}

/** Applies a decorator of the legacy convention, as `experimentalDecorators` would. */
export function legacy(instance: any, name: string, decorator: (...args: any[]) => any) {
  const prototype = Object.getPrototypeOf(instance);
  const descriptor = Object.getOwnPropertyDescriptor(prototype, name);
  Object.defineProperty(prototype, name, decorator(prototype, name, descriptor) ?? descriptor);
  return instance;
}
