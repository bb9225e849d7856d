import { mistake } from "../errors/mistake.js";
import { className, read } from "../util/values.js";
import { assertContext } from "./context.js";

/** What a decorator knows of the member, or the class, that it is written on. */
export interface Member<Context extends DecoratorContext = DecoratorContext> {
  /** The name of the decorator, as in `"retry"`. */
  readonly decorator: string;
  readonly kind: Context["kind"];
  /** The member's name. For a class it is the class's, or `""` if it has none. */
  readonly name: string | symbol;
  readonly static: boolean;
  readonly private: boolean;
  /** Whether the method was declared `async`, seen through the decorators below this one. */
  readonly async: boolean;
  /** The context that the compiler passed. */
  readonly context: { addInitializer(initializer: (this: object) => void): void } & Context;
  /** `"UserService.load"`, given an instance or a class. Without one, just `"load"`. */
  label(self?: unknown): string;
  /**
   * An error that names this decorator and this member. At call time, pass `this` as well. By default it is
   * not retried, and opens no circuit.
   */
  misuse(problem: string, self?: unknown): TypeError;
}

/** @throws If `context` is not that of a standard decorator. */
export function describeMember(decorator: string, value: unknown, context: unknown): Member {
  assertContext(decorator, context);
  const { kind, name = "" } = context;
  const member: Member = {
    decorator,
    kind,
    name,
    static: read(context, "static") === true,
    private: read(context, "private") === true,
    async: isDeclaredAsync(value),
    context: context as Member["context"],
    label(self) {
      const owner = kind === "class" ? "" : className(self);
      return owner ? `${owner}.${String(name)}` : String(name);
    },
    misuse: (problem, self) =>
      mistake(`@${decorator} on ${member.label(self)}: ${problem}`, decorator),
  };
  return member;
}

/** A generator's result can be read only once, so it can be neither kept nor awaited. */
export function refuseGenerator(method: unknown, member: Member): void {
  if (String(read(method, Symbol.toStringTag)).includes("Generator")) {
    throw member.misuse("it cannot decorate a generator. Return an array or a promise of one.");
  }
}

export function isDeclaredAsync(method: unknown): boolean {
  return read(method, Symbol.toStringTag) === "AsyncFunction";
}
