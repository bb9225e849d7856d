import { join } from "node:path";
import ts from "typescript";
import { root } from "../support/processes.js";

const options = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  types: ["node"],
  strict: true,
  skipLibCheck: true,
  noEmit: true,
};

const samplePath = (index) => join(root, `sample-${index}.ts`);

/** Compiles texts as if they were files of the package, and gives the compiler's messages for each. */
export function compile(texts, ambientFiles = [], extraOptions = {}) {
  const files = new Map(texts.map((text, index) => [samplePath(index), text]));
  const host = ts.createCompilerHost(options);
  const readFile = host.readFile;
  host.readFile = (path) => files.get(path) ?? readFile(path);
  const program = ts.createProgram(
    [...files.keys(), ...ambientFiles],
    { ...options, ...extraOptions },
    host,
  );
  const messages = [...files.keys()].map((path) => {
    const file = program.getSourceFile(path);
    const diagnostics = [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ];
    return diagnostics
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))
      .join("\n");
  });
  return { program, messages };
}

/** Each export of the built declarations, with its TSDoc. */
export function declaredExports() {
  const { program } = compile(['import "bedeck";']);
  const checker = program.getTypeChecker();
  const file = program.getSourceFile(join(root, "dist/index.d.ts"));
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(file)).map((alias) => {
    const symbol = checker.getAliasedSymbol(alias);
    return {
      name: alias.name,
      isValue: (symbol.flags & ts.SymbolFlags.Value) !== 0,
      doc: ts.displayPartsToString(symbol.getDocumentationComment(checker)),
      tags: symbol
        .getJsDocTags(checker)
        .map(({ name, text }) => [name, ts.displayPartsToString(text)]),
      type: checker.typeToString(checker.getTypeOfSymbol(symbol)),
    };
  });
  const declared = file.statements.flatMap((statement) => statement.name?.text ?? []);
  return { exported, declared };
}

/** The names, of values and of types, that each entry point declares. */
export function exportedNames(entries) {
  const { program } = compile([entries.map((entry) => `import "${entry}";`).join("")]);
  const checker = program.getTypeChecker();
  const imports = program.getSourceFile(samplePath(0)).statements;
  return Object.fromEntries(
    imports.map(({ moduleSpecifier }) => [
      moduleSpecifier.text,
      checker
        .getExportsOfModule(checker.getSymbolAtLocation(moduleSpecifier))
        .map(({ name }) => name),
    ]),
  );
}
