import { loadCompiler } from "./compiler.js";

/** Scripts and Vue components, with or without a query. A component's styles have an id of their own. */
const SCRIPT = /\.[cm]?[jt]sx?(\?|$)|\.vue(\?(?!.*type=style)|$)/;

/** A quick test that spares most files the compiler. A wrong yes costs only time. */
function mayNeedLowering(code: string, id: string): boolean {
  if (!SCRIPT.test(id) || id.includes("/node_modules/")) return false;
  return /\bclass\b/.test(code) && /@|\baccessor\b/.test(code);
}

async function transform(code: string, id: string): Promise<object | undefined> {
  if (!mayNeedLowering(code, id)) return undefined;
  const compiler = await loadCompiler();
  const lower = (keepNames: boolean): Promise<{ code: string; map: string }> =>
    compiler.transform(code, {
      supported: { decorators: false },
      loader: "jsx",
      jsx: "preserve",
      sourcefile: id,
      sourcemap: true,
      keepNames,
    });
  // esbuild renames a class that refers to itself, and one in an expression. Keeping names costs a call for each function of the
  // file, so that is done only where one was renamed.
  const plain = await lower(false);
  const { code: lowered, map } = /\b_[\w$]+ = class\b/.test(plain.code) ? await lower(true) : plain;
  return { code: lowered, map };
}

/**
 * A plugin for Vite and Vitest that compiles standard decorators, which Vite leaves as they are.
 * It covers scripts, Vue components and workers, and needs `esbuild` to be installed.
 *
 * @example
 * export default defineConfig({ plugins: [decorators()] });
 */
export function decorators(): { name: string } {
  // Runs late, on plain JavaScript, so that types and components are left to their own plugins.
  const lowering = { name: "bedeck:decorators", enforce: "post", transform };
  const plugin = {
    ...lowering,
    async config(): Promise<object> {
      await loadCompiler();
      // A build bundles workers apart, with plugins of their own.
      return { worker: { plugins: () => [lowering] } };
    },
  };
  return plugin;
}
