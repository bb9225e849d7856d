/**
 * Has V8 keep five times as many frames for the errors that are made from now on, because those of a
 * stack of decorators would push the user's call out. Returns a way to undo that.
 */
export function lengthenStacks(): () => void {
  const limit: unknown = Reflect.get(Error, "stackTraceLimit");
  const setLimit = (factor: number): void => {
    if (typeof limit === "number") Reflect.set(Error, "stackTraceLimit", limit * factor);
  };
  setLimit(5);
  return () => setLimit(1);
}
