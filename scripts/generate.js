// Compiles the JSON Schemas and the grammars, so that nothing is compiled when the product starts.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import Ajv from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";
import peggy from "peggy";
import { globSync } from "tinyglobby";

const VALIDATOR_TYPES = `import type { ErrorObject } from "ajv";
export declare const validate: ((data: unknown) => boolean) & { errors?: ErrorObject[] | null };
`;

/** schema/NAME.schema.json becomes schema/generated/NAME.js, which exports `validate`. */
function compileSchema(path) {
  const ajv = new Ajv({ code: { source: true, esm: true }, strict: true, strictRequired: false, strictTypes: false });
  const imports = [];
  // Ajv loads its run-time helpers with `require` even in a module.
  const code = standaloneCode(ajv, ajv.compile(JSON.parse(readFileSync(path, "utf8")))).replace(
    /require\("([^"]+)"\)\.default/g,
    (_, helper) => {
      const name = `helper${imports.length}`;
      imports.push(`import ${name} from "${helper}.js";\n`);
      return `(${name}.default ?? ${name})`;
    },
  );
  const stem = `schema/generated/${basename(path, ".schema.json")}`;
  writeFileSync(`${stem}.js`, imports.join("") + code);
  writeFileSync(`${stem}.d.ts`, VALIDATOR_TYPES);
}

const PARSER_TYPES = `export declare function parse(input: string, options?: Record<string, unknown>): unknown;\n`;

/** NAME.peggy becomes NAME.peggy.js beside it. A line `// start: A, B` names its start rules, and `// cache` makes it a packrat parser. */
function compileGrammar(path) {
  const text = readFileSync(path, "utf8");
  const starts = /^\/\/ start: (.+)$/m.exec(text)?.[1].split(/,\s*/);
  const options = {
    output: "source",
    format: "es",
    grammarSource: path,
    allowedStartRules: starts,
    cache: /^\/\/ cache\b/m.test(text),
  };
  writeFileSync(`${path}.js`, peggy.generate(text, options));
  writeFileSync(`${path}.d.ts`, PARSER_TYPES);
}

export function generate() {
  mkdirSync("schema/generated", { recursive: true });
  globSync("schema/*.schema.json").forEach(compileSchema);
  globSync("{frontend,query}/**/*.peggy").forEach(compileGrammar);
}
