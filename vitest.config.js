import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const nativeIntegers = { jsbi: fileURLToPath(new URL("checker/native-integers.ts", import.meta.url)) };

const project = (name, alias, test) => ({
  resolve: { alias },
  test: { name, testTimeout: 120_000, setupFiles: ["test/support/seed.ts"], ...test },
});

export default defineConfig({
  test: {
    // By default one core is left idle, which doubles the time on a machine with two.
    maxWorkers: "100%",
    projects: [
      project("native", nativeIntegers, {
        include: ["test/**/*.test.ts"],
        exclude: ["test/proofs/**", "test/browser/**", "test/writers/**"],
      }),
      project("jsbi", {}, { include: ["test/checker/**/*.test.ts"] }),
      project("proofs", nativeIntegers, {
        include: ["test/proofs/**/*.test.ts"],
        testTimeout: 900_000,
        hookTimeout: 1_500_000,
      }),
      project("writers", nativeIntegers, { include: ["test/writers/**/*.test.ts"], testTimeout: 1_800_000 }),
      project("browser", nativeIntegers, { include: ["test/browser/**/*.test.ts"] }),
    ],
  },
});
