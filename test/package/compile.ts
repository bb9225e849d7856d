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

/** Compiles texts as if they were files of the package, and gives the compiler's messages for each. */
export function compile(texts) {
  const files = new Map(texts.map((text, index) => [join(root, `sample-${index}.ts`), text]));
  const host = ts.createCompilerHost(options);
  const readFile = host.readFile;
  host.readFile = (path) => files.get(path) ?? readFile(path);
  const program = ts.createProgram(
    [...files.keys(), join(import.meta.dirname, "sample-globals.d.ts")],
    options,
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
