import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import ts from "typescript-eslint";

/** Lets some files import only from their own folder, and from the paths that start as listed. */
const importsOnly = (files, ...prefixes) => {
  const allowed = ["./", ...prefixes];
  const regex = `^(?!${allowed.join("|").replaceAll(".", "\\.")})`;
  const message = `These files import only from ${allowed.join(", ")}. See CONTRIBUTING.md.`;
  return {
    files: [files],
    rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
  };
};

/** Each subfolder imports from those listed before it, and from `base`. */
const layers = (folder, base, names) =>
  names.map((name, index) =>
    importsOnly(
      `src/${folder}/${name}/*.ts`,
      base,
      ...names.slice(0, index).map((lower) => `../${lower}/`),
    ),
  );

export default defineConfig(
  globalIgnores(["**/dist", "coverage", "reports", ".stryker-tmp"]),
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      // The compiler and the tests find an undefined name, and know each runtime's globals.
      "no-undef": "off",
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", varsIgnorePattern: "^_" },
      ],
    },
  },
  {
    files: ["src/**/*.ts"],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      curly: ["error", "multi-line"],
      "no-cond-assign": ["error", "always"],
      "no-restricted-syntax": [
        "error",
        {
          selector:
            ":matches(CallExpression, MemberExpression, ReturnStatement) > AssignmentExpression[operator='=']",
          message: "Give the assignment a statement of its own.",
        },
      ],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", varsIgnorePattern: "^_" },
      ],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      // A decorator passes on what was thrown, whatever it is, and calls methods with `apply`.
      "@typescript-eslint/only-throw-error": "off",
      "@typescript-eslint/prefer-promise-reject-errors": "off",
      "@typescript-eslint/unbound-method": "off",
      // An observer is typed `void`, yet what it returns is passed on in case that is a promise.
      "@typescript-eslint/no-confusing-void-expression": "off",
      // Each overload steers inference in its own way.
      "@typescript-eslint/unified-signatures": "off",
    },
  },
  importsOnly("src/*/*.ts", "../core/"),
  importsOnly("src/legacy/*.ts", "../core/", "../index.js"),
  importsOnly("src/vite/*.ts", "esbuild"),
  importsOnly("src/core/types.ts"),
  layers("core", "../types.js", ["util", "errors", "stack", "decorator", "async", "state"]),
  layers("caching", "../../core/", ["keys", "loading", "memory", "store", "redis"]),
  // The peers' types are not ours to get right.
  { files: ["bench/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  {
    // Type tests declare things only for the compiler to look at.
    files: ["**/*.test-d.ts"],
    rules: {
      "@typescript-eslint/no-unused-vars": "off",
      "@typescript-eslint/no-unused-expressions": "off",
      "no-unused-private-class-members": "off",
    },
  },
);
