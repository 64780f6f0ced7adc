import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";
import noImportCircles from "./scripts/no-import-circles.js";

const forbidImports = (regex, message) => ({ "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] });

const trustBoundary = {
  files: ["checker/**"],
  rules: {
    ...forbidImports(
      String.raw`^(?!((\./|\./finite/)[\w-]+\.js|\.\./schema/generated/certificate\.js|jsbi|io-ts|fp-ts/lib/\w+\.js)$)`,
      "checker/ imports only itself, the compiled schema, jsbi, io-ts and fp-ts.",
    ),
    "no-restricted-globals": [
      "error",
      ...["process", "console", "fetch", "require", "globalThis", "eval", "Function", "Date", "Math", "parseFloat"],
    ],
    "no-restricted-syntax": [
      "error",
      { selector: "ImportExpression", message: "checker/ loads nothing at run time." },
      { selector: String.raw`Literal[raw=/^\d*\.\d|^\d+e/]`, message: "checker/ has no floats." },
    ],
  },
};

const ONLY_VERIFY = "Only verify/ makes a verdict.";
const verdictsComeFromVerify = {
  files: ["api/**", "cli/**", "proofs/**"],
  rules: {
    "no-restricted-imports": [
      "error",
      { patterns: [{ regex: "/verify/", importNames: ["seal"], message: ONLY_VERIFY }] },
    ],
    "no-restricted-syntax": [
      "error",
      { selector: "TSAsExpression TSTypeReference[typeName.name='Verdict']", message: ONLY_VERIFY },
      { selector: "Property[key.name='verdict'] > Literal[value!='undecided']", message: ONLY_VERIFY },
    ],
  },
};

export default typescript.config(
  { ignores: ["dist", "schema/generated", "**/*.peggy.js", "**/*.peggy.d.ts", "reports", ".stryker-tmp"] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: { globals: globals.node },
    // Numeric code indexes arrays by computed positions on every line.
    rules: { "@typescript-eslint/no-non-null-assertion": "off" },
  },
  {
    files: ["**/*.ts"],
    ignores: ["test/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  trustBoundary,
  {
    files: ["checker/finite/**"],
    rules: forbidImports(
      String.raw`^(?!(\.\.?/[\w-]+\.js|jsbi|io-ts)$)`,
      "checker/finite/ imports only the checker, jsbi and io-ts.",
    ),
  },
  {
    files: ["**/*.ts"],
    plugins: { ppcert: { rules: { "no-import-circles": noImportCircles } } },
    rules: { "ppcert/no-import-circles": "error" },
  },
  {
    files: ["common/**", "frontend/**", "model/**", "query/**", "reductions/**"],
    rules: forbidImports(
      "/(generator|verify|api|cli|proofs)/",
      "Data runs one way: source, model, candidate, verdict.",
    ),
  },
  {
    files: ["generator/**"],
    rules: forbidImports("/(frontend|verify|api|cli|proofs)/", "The generator sees a model and nothing else."),
  },
  {
    files: ["verify/**"],
    rules: {
      ...forbidImports("/(generator|api|cli|proofs)/", "A verdict rests on trusted code alone."),
      "no-restricted-syntax": [
        "error",
        { selector: "ImportExpression", message: "verify/ loads nothing at run time." },
      ],
    },
  },
  verdictsComeFromVerify,
);
