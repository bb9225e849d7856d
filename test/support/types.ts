type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `is<string>()(value)` compiles only if the value has just that type. It gives `true`. */
export declare function is<Expected>(): <Actual>(
  actual: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [expected: Expected, got: Actual]
) => true;

export interface User {
  id: string;
  permissions: string[];
}
