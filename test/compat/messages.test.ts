import { expect, test } from "vitest";
import { project, tool } from "./workspace.js";

const misfits = [
  "@validate(range(0, 1)) load(id: string) {}",
  "@validate({ args: [range(0, 1)] }) async find(id: string) {}",
  "@reused remove(id: string) {}",
  "@validate(range(0, 1)) name = '';",
  "@validate(range(0, 1)) accessor title = '';",
];

test.each(["typescript-5.2", "typescript", "typescript-newest"])(
  "%s refuses a schema that does not fit in a few lines, with the cause in the second",
  async (compiler) => {
    const { write, node } = await project([]);
    await write("tsconfig.json", {
      compilerOptions: {
        target: "ES2022",
        module: "NodeNext",
        strict: true,
        noEmit: true,
        types: [],
      },
    });
    await write(
      "service.ts",
      `import { range, validate } from "bedeck";
      const reused = validate(range(0, 1));
      export class Service {\n${misfits.join("\n")}\n}`,
    );
    const output = await node(tool(`${compiler}/bin/tsc`)).catch((error) => error.cause.stdout);
    const messages = output
      .trim()
      .split(/\n(?=\S)/)
      .map((message) => message.split("\n"));
    expect(messages).toHaveLength(misfits.length);
    for (const lines of messages) {
      expect(lines.length).toBeLessThanOrEqual(3);
      expect(lines[1]).toContain(`output must fit the declared type": { outputs: [number]; }`);
    }
  },
);
