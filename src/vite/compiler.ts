import type * as esbuild from "esbuild";

/** Older releases lower decorators wrongly, or not at all. */
const OLDEST_MINOR = 25;
const ADVICE = 'Run "npm install --save-dev esbuild@latest".';

/** Loads esbuild, which is an optional peer dependency. */
export async function loadCompiler(): Promise<typeof esbuild> {
  const compiler = await import("esbuild").catch((cause: unknown) => {
    throw new Error(`bedeck/vite needs esbuild, and could not load it. ${ADVICE}`, { cause });
  });
  // Checked here, since a peer range would also stop the installs of those who never use Vite.
  const [major, minor = 0] = compiler.version.split(".").map(Number);
  if (major === 0 && minor < OLDEST_MINOR) {
    throw new Error(
      `bedeck/vite needs esbuild 0.${OLDEST_MINOR} or later, and found ${compiler.version}. ${ADVICE}`,
    );
  }
  return compiler;
}
