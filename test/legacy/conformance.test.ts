// Runs the root's conformance suite, from its own source, on `bedeck/legacy` under the flag.
import * as standard from "bedeck";
import * as adapted from "bedeck/legacy";
import ts from "typescript";
import { afterEach, beforeEach, expect, test } from "vitest";
import { compilers, load } from "./load.js";

/** The tests that must fail here, and how. `adapter.suite.ts` holds what happens instead. */
const differences = {
  "the suite calls this entry in its own convention": {
    tests: /^(?!bound ).* > refuses the legacy calling convention$/,
    failure:
      /to throw an error, but it didn't|on method: it cannot decorate|only an instance field/,
  },
  "@bound is refused": {
    tests: /^(@eachMethod with )?bound > (?!refuses the legacy calling convention)/,
    failure: /@bound.*: it cannot work under \\?"experimentalDecorators/,
  },
  "@inject takes only a field, and says so in its own words": {
    tests: /^inject > (takes or clearly refuses a (?!field)|keeps an accessor)/,
    failure: /it decorates only an instance field/,
  },
  "a field or an accessor cannot be intercepted": {
    tests:
      /^(validate|mine by wrapValue) > (takes or clearly refuses a (field|accessor)|keeps an accessor)/,
    failure: /it cannot intercept a field, an accessor or a get\/set pair/,
  },
  "a class cannot be replaced": {
    tests: /^logged > (takes or clearly refuses a class|keeps a class)/,
    failure: /would lose what other decorators recorded/,
  },
};

const testsIn = (suite) => suite.tasks.flatMap((task) => (task.tasks ? testsIn(task) : task));
function reasonFor(task) {
  const name = `${task.suite?.name.replaceAll("'", "")} > ${task.name}`;
  return Object.keys(differences).find((reason) => differences[reason].tests.test(name));
}

beforeEach(({ task, skip }) => {
  skip(task.name.includes("#private"), "the flag allows no decorator on a #private member");
});

// A listed test that passes, or that fails in another way, is reported.
afterEach(({ task }) => {
  const difference = differences[reasonFor(task)];
  const isExpected = ({ message, actual, diff }) =>
    difference.failure.test(`${message} ${actual} ${diff}`);
  task.fails = difference !== undefined && (task.result.errors ?? []).every(isExpected);
});

test("each listed difference still concerns a test", ({ task }) => {
  const reasons = testsIn(task.file).map(reasonFor);
  expect(Object.keys(differences).filter((reason) => !reasons.includes(reason))).toEqual([]);
});

/**
 * Rewrites what the legacy syntax lacks. A class expression becomes a declaration, a `#private`
 * member loses its decorators, and the suite's own standard decorators go through `legacy`.
 */
function inLegacySyntax(source) {
  const file = ts.createSourceFile("suite.ts", source, ts.ScriptTarget.Latest, true);
  function rewrite(node) {
    let [text, at] = ["", node.pos];
    ts.forEachChild(node, (child) => {
      text += source.slice(at, child.pos) + rewrite(child);
      at = child.end;
    });
    text += source.slice(at, node.end);
    if (ts.isClassExpression(node)) {
      const name = node.name?.text ?? "Anonymous";
      const declared = node.name ? text : text.replace(/\bclass\b/, `class ${name}`);
      return ` (() => { ${declared}\n return ${name}; })()`;
    }
    if (!ts.isDecorator(node)) return text;
    if (node.parent.name && ts.isPrivateIdentifier(node.parent.name)) return "";
    const isOwn = /^(tagged|foreign)$/.test(node.expression.getText());
    return isOwn ? ` @(require("bedeck/legacy").legacy(${node.expression.getText()}))` : text;
  }
  return rewrite(file);
}

const bedeck = Object.fromEntries(Object.keys(standard).map((name) => [name, adapted[name]]));
load("core/conformance.test.ts", (source) => compilers.tsc(inLegacySyntax(source)), {
  bedeck: Object.defineProperty(bedeck, "__esModule", { value: true }),
});
