// The checker's tables alone, on native integers. Its long random tests would only slow each mutant down.
import { resolve } from "node:path";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: { jsbi: resolve("checker/native-integers.ts") } },
  test: {
    include: ["test/checker/*.test.ts"],
    exclude: ["test/checker/soundness.test.ts", "test/checker/strategies.test.ts"],
    setupFiles: ["test/support/seed.ts"],
    testTimeout: 60_000,
  },
});
