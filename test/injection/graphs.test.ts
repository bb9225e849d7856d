import { createContainer, inject, token } from "bedeck";
import fc from "fast-check";
import { expect, test } from "vitest";
import { runs } from "../support/helpers.js";

const SIZE = 6;
const node = fc.record({
  lifetime: fc.constantFrom("singleton", "singleton", "scoped", "transient"),
  eager: fc.array(fc.nat(SIZE - 1), { maxLength: 2 }),
  lazy: fc.option(fc.nat(SIZE - 1)),
});
const graphs = fc.array(node, { minLength: SIZE, maxLength: SIZE });
/** Each node needs only later ones, so there is no cycle. */
const acyclic = graphs.map((nodes) =>
  nodes.map(({ lifetime, eager, lazy }, at) => ({
    lifetime,
    eager: eager.filter((to) => to > at),
    lazy: lazy > at ? lazy : null,
  })),
);

function build(nodes) {
  const tokens = nodes.map((_, at) => token(`N${at}`));
  const [Scope, Nothing] = [token("Scope"), token("Nothing", () => null)];
  const made = [];
  const disposed = [];
  const app = createContainer();
  nodes.forEach(({ lifetime, eager, lazy }, at) => {
    class Node {
      at = at;
      @inject(Scope, { optional: true }) scope;
      @inject(tokens[eager[0]] ?? Nothing) first;
      @inject(tokens[eager[1]] ?? Nothing) second;
      @inject(tokens[lazy] ?? Nothing) accessor lazy;
      needs = [this.first, this.second].filter(Boolean);
      order = made.push(this);
      [Symbol.dispose]() {
        disposed.push(this);
      }
    }
    app.provide(tokens[at], { class: Node, lifetime });
  });
  const scopes = ["a", "b"].map((value) => app.createScope().provide(Scope, { value }));
  return { tokens, app, scopes, made, disposed };
}

/** The first problem that a depth-first walk meets, as the path to it and its kind. */
function problemOf(nodes, at, path = []) {
  const isCaptive = path.some((above) => nodes[above].lifetime === "singleton");
  // A singleton is built by the root, so a transient is the same request only on the same side of one.
  const sameSide = (index) =>
    nodes[at].lifetime !== "transient" ||
    path.slice(0, index).some((above) => nodes[above].lifetime === "singleton") === isCaptive;
  if (nodes[at].lifetime === "scoped" && isCaptive) return [[...path, at], "it is scoped"];
  if (path.some((above, index) => above === at && sameSide(index)))
    return [[...path, at], "it depends on itself"];
  return nodes[at].eager.reduce(
    (found, to) => found ?? problemOf(nodes, to, [...path, at]),
    undefined,
  );
}

test("every cycle and every captive scoped service is named, and the container stays usable", () => {
  fc.assert(
    fc.property(graphs, (nodes) => {
      const { tokens, scopes } = build(nodes);
      for (const scope of scopes) {
        tokens.forEach((each, at) => {
          const [path, words] = problemOf(nodes, at) ?? [];
          if (path)
            expect(() => scope.get(each)).toThrow(
              new RegExp(`^${path.map((step) => `N${step}`).join(" -> ")}: ${words}`),
            );
          else expect(scope.get(each).at).toBe(at);
        });
      }
    }),
  );
});

test("each lifetime has one instance, no singleton sees a scope, and dependents are disposed first", async () => {
  const requests = fc.array(fc.tuple(fc.nat(1), fc.nat(SIZE - 1)), { minLength: 4 });
  const attempt = (run) => {
    try {
      run();
    } catch (error) {
      expect(error.message).toContain("it is scoped");
    }
  };
  await fc.assert(
    fc.asyncProperty(acyclic, requests, async (nodes, asks) => {
      const { tokens, app, scopes, made, disposed } = build(nodes);
      for (const [scope, at] of asks) attempt(() => scopes[scope].get(tokens[at]));
      for (const each of made) attempt(() => each.lazy && each.needs.push(each.lazy));

      const lifetimeOf = ({ at }) => nodes[at].lifetime;
      const reach = (from) => from.needs.flatMap((need) => [need, ...reach(need)]);
      const kept = made.filter((each) => lifetimeOf(each) !== "transient");
      expect(new Set(kept.map(({ at, scope }) => `${at} ${scope}`)).size).toBe(kept.length);
      for (const each of made) {
        if (lifetimeOf(each) === "singleton")
          expect([each, ...reach(each)].filter(({ scope }) => scope)).toEqual([]);
        for (const need of reach(each)) expect([undefined, each.scope]).toContain(need.scope);
      }

      for (const container of [...scopes, app]) await container.dispose();
      expect(disposed.map(({ order }) => order).sort()).toEqual(
        kept.map(({ order }) => order).sort(),
      );
      for (const each of kept) {
        for (const need of reach(each).filter((need) => kept.includes(need)))
          expect(disposed.indexOf(each)).toBeLessThan(disposed.indexOf(need));
      }
    }),
    runs(500),
  );
});

test("whatever cycles lazy accessors make, each kept instance is disposed of once", async () => {
  const tangled = graphs.map((nodes) =>
    nodes.map(({ lifetime, eager, lazy }, at) => ({
      lifetime: lifetime.replace("singleton", "scoped"),
      eager: eager.filter((to) => to > at),
      lazy,
    })),
  );
  await fc.assert(
    fc.asyncProperty(tangled, async (nodes) => {
      const { tokens, scopes, made, disposed } = build(nodes);
      for (const each of tokens) scopes[0].get(each);
      for (const each of [...made]) void each.lazy;
      await scopes[0].dispose();
      expect(disposed.map(({ at }) => at).sort()).toEqual(
        nodes.flatMap(({ lifetime }, at) => (lifetime === "scoped" ? at : [])),
      );
    }),
  );
});

test("in a cycle, what was injected at construction is disposed last", async () => {
  const { tokens, app, disposed } = build([
    { eager: [], lazy: 1 },
    { eager: [0], lazy: null },
  ]);
  expect(app.get(tokens[0]).lazy.first.at).toBe(0);
  await app.dispose();
  expect(disposed.map(({ at }) => at)).toEqual([1, 0]);
});
