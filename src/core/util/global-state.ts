/**
 * State that all copies of the package in a process share, such as its ESM and CommonJS builds.
 * It is made on first use. Change the name whenever the state's shape changes.
 */
export function globalState<State>(name: string, create: () => State): () => State {
  let state: State | undefined;
  return () => {
    if (state) return state;
    const key = Symbol.for(`bedeck.${name}`);
    state = (Reflect.get(globalThis, key) as State | undefined) ?? create();
    // Where the global object is frozen this does nothing, and each copy keeps its own.
    Reflect.set(globalThis, key, state);
    return state;
  };
}
