import { describe, ignore } from "../core/values.js";
import { collect, disposeAll, type Instance } from "./disposal.js";
import { InjectionError } from "./errors.js";
import { nameOf, ownRecipe, recipeOf, type Recipe } from "./recipe.js";
import { runtime } from "./runtime.js";
import { isToken } from "./token.js";
import type { Container, Injectable, InjectOptions, Provider } from "./types.js";

/** One step in the building of an object graph. */
export interface Request {
  /** The container that builds it, and that its fields come from. */
  readonly scope: Scope;
  readonly recipe: Recipe;
  /** What it is being built for. Cut at the end, or a singleton would keep a scope alive. */
  parent: Request | undefined;
  /** The nearest kept instance that it is, or is a part of. */
  readonly owner: Instance | undefined;
  isBuilding: boolean;
}

/** A recipe, and the container that it was provided on. */
interface Source {
  readonly recipe: Recipe;
  readonly holder: Scope;
}

/** The workings of a container, root or scope. A parent knows nothing of its scopes. */
export class Scope {
  readonly parent: Scope | undefined;
  readonly container: Container;
  readonly #provided = new Map<unknown, Source[]>();
  /** The sources of each token that has been resolved here. They can no longer change. */
  readonly #resolved = new Map<unknown, Source[]>();
  /** In the order in which they were finished. */
  readonly #instances = new Map<Recipe, Instance>();
  readonly #unstarted = new Set<Recipe>();
  #starting: Promise<unknown> = Promise.resolve();
  #disposal: Promise<void> | undefined;

  constructor(parent: Scope | undefined, containerFor: (scope: Scope) => Container) {
    this.parent = parent;
    this.container = containerFor(this);
  }

  provide(token: Injectable<unknown>, provider: Provider<unknown>): void {
    checkToken(token);
    this.#checkOpen(token);
    if (this.#resolved.has(token)) {
      throw failure(token, "it has been resolved here already. Provide it before its first use.");
    }
    const recipe = recipeOf(token, provider, this.parent !== undefined);
    const earlier = this.#provided.get(token) ?? [];
    if (earlier.some((source) => !source.recipe.multi !== !recipe.multi)) {
      throw failure(token, `only some of its providers have "multi". Set it on all or none.`);
    }
    if (!recipe.multi) for (const source of earlier) this.#unstarted.delete(source.recipe);
    this.#provided.set(token, [...(recipe.multi ? earlier : []), { recipe, holder: this }]);
    if (recipe.isAsync) this.#unstarted.add(recipe);
    if (!recipe.lifetime) {
      this.#instances.set(recipe, { recipe, value: recipe.make(this.container), needs: new Set() });
    }
  }

  /** `from` is the request that needs the value, if there is one. */
  get(
    token: Injectable<unknown>,
    options: InjectOptions | undefined,
    from: Request | undefined,
  ): unknown {
    this.#checkOpen(token);
    const known = this.#resolved.get(token);
    const sources = known ?? this.#find(checkToken(token));
    const [source] = sources;
    let value: unknown;
    if (options?.all) {
      value = sources.map((each) => this.#resolve(each, from));
    } else if (!source) {
      if (options?.optional) return undefined;
      throw failure(
        token,
        "nothing provides it. Mark the class @injectable, or call provide().",
        from,
      );
    } else if (source.recipe.multi) {
      throw failure(token, `it is provided with "multi". Ask for it with { all: true }.`, from);
    } else {
      value = this.#resolve(source, from);
    }
    if (!known && source) this.#freeze(token, sources);
    return value;
  }

  start(): Promise<void> {
    const started = this.#starting.then(async () => {
      for (const recipe of this.#unstarted) {
        this.#checkOpen(recipe.token);
        this.#freeze(recipe.token, this.#find(recipe.token));
        const instance: Instance = { recipe, value: undefined, needs: new Set() };
        instance.value = await this.#build(recipe, undefined, instance);
        this.#instances.set(recipe, instance);
        this.#unstarted.delete(recipe);
      }
    });
    this.#starting = started.catch(ignore);
    return started;
  }

  dispose(): Promise<void> {
    // Only the first caller hears of failures; later ones just wait for the end.
    if (this.#disposal) return this.#disposal.catch(ignore);
    // A factory that is still running will make one more thing to dispose of.
    return (this.#disposal = this.#starting.then(() => {
      const instances = new Set(this.#instances.values());
      this.#instances.clear();
      return disposeAll(instances);
    }));
  }

  /** The nearest provider wins, but `multi` providers add to those of the containers above. */
  #find(token: Injectable<unknown>): Source[] {
    const own = this.#provided.get(token);
    if (own && !(own[0]?.recipe.multi && this.parent)) return own;
    if (this.parent) {
      const above = this.parent.#find(token);
      return own ? [...above.filter(({ recipe }) => recipe.multi), ...own] : above;
    }
    const recipe = ownRecipe(token);
    if (!recipe) return [];
    const sources = [{ recipe, holder: this }];
    this.#provided.set(token, sources);
    return sources;
  }

  /** Keeps `provide` from changing, here and in the containers above, what has been handed out. */
  #freeze(token: Injectable<unknown>, sources: Source[]): void {
    this.#resolved.set(token, sources);
    if (this.parent && sources.some(({ holder }) => holder !== this)) {
      this.parent.#freeze(token, this.parent.#find(token));
    }
  }

  #resolve({ recipe, holder }: Source, from: Request | undefined): unknown {
    const { token, lifetime } = recipe;
    if (lifetime === "transient") return this.#build(recipe, from, from?.owner);
    if (lifetime === "scoped") {
      const captor = from?.scope === this ? from.owner?.recipe : undefined;
      if (captor?.lifetime === "singleton") {
        const name = nameOf(captor.token);
        throw failure(
          token,
          `it is scoped, and the singleton ${name} would outlive it. Make ${name} scoped.`,
          from,
        );
      }
      if (!this.parent) throw failure(token, "it is scoped. Get it from createScope().", from);
    }

    const keeper = lifetime === "scoped" ? this : holder;
    const instance = keeper.#instances.get(recipe) ?? keeper.#keep(recipe, from);
    const owner = from?.owner;
    // Lazy accessors allow cycles, and the order of disposal must have none.
    if (owner && !(isLate(from) && collect(instance, new Set()).has(owner)))
      owner.needs.add(instance);
    return instance.value;
  }

  #keep(recipe: Recipe, from: Request | undefined): Instance {
    if (recipe.isAsync) {
      throw failure(
        recipe.token,
        "its async factory has not run. Await start() first, and provide it before what needs it.",
        from,
      );
    }
    const instance: Instance = { recipe, value: undefined, needs: new Set() };
    instance.value = this.#build(recipe, from, instance);
    this.#instances.set(recipe, instance);
    return instance;
  }

  #build(recipe: Recipe, parent: Request | undefined, owner: Instance | undefined): unknown {
    const shared = runtime();
    const outer = shared.current;
    for (let request = outer; request; request = request.parent) {
      if (request.recipe === recipe && request.scope === this && request.isBuilding) {
        throw failure(
          recipe.token,
          `it depends on itself. Make one of these a lazy "@inject(() => Class) accessor".`,
          outer,
        );
      }
    }
    const request: Request = {
      scope: this,
      recipe,
      parent: outer ?? parent,
      owner,
      isBuilding: true,
    };
    shared.current = request;
    try {
      return recipe.make(this.container);
    } finally {
      request.isBuilding = false;
      request.parent = undefined;
      shared.current = outer;
    }
  }

  #checkOpen(token: unknown): void {
    if (this.#disposal) throw failure(token, "the container has been disposed. Use another.");
    if (this.parent) this.parent.#checkOpen(token);
  }
}

/** Whether this is a lazy accessor's request, whose object was finished earlier. */
function isLate(request: Request): boolean {
  return !request.isBuilding;
}

function checkToken(token: unknown): Injectable<unknown> {
  if (isToken(token)) return token;
  throw new TypeError(
    `A token must be a class or made by token(), got ${describe(token)}. Is there a circular import?`,
  );
}

function failure(token: unknown, problem: string, from?: Request): InjectionError {
  const chain = [nameOf(token)];
  for (let request = from; request; request = request.parent)
    chain.unshift(nameOf(request.recipe.token));
  return new InjectionError(chain, problem);
}
