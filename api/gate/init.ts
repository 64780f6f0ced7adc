/** The job of `ppcert init`. */
import { existsSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { applyEdits, modify } from "jsonc-parser";
import { InputError } from "../../common/errors.js";
import { vacuityOf } from "../explain/vacuity.js";
import { readText } from "../files/index.js";
import { withLedger } from "../files/ledger.js";
import { load } from "../files/load.js";
import { askedOf, type QueryOptions } from "../jobs/asking.js";
import { limitsOf, type ModelOptions } from "../jobs/options.js";
import { readConfig } from "./config.js";
import { identityOf, jobsOf } from "./jobs.js";

const EMPTY = `${JSON.stringify({ $schema: "node_modules/ppcert/schema/gate.schema.json", models: [] }, undefined, 2)}\n`;

/** The text of the gate file at `path`, with one more model. Throws `InputError` if that cannot be read or asked. */
export async function gateFileWith(
  path: string,
  model: string,
  options: ModelOptions & QueryOptions,
): Promise<{ text: string; notes: string[] }> {
  const limits = limitsOf(options);
  if (model === "-" || options.props === "-") throw new InputError("a gate needs files, not standard input");
  const loaded = load(model, options);
  const {
    queries,
    problems: [problem],
  } = askedOf(loaded, options, limits);
  if (problem) throw new InputError(problem.message, problem);
  if (queries.length === 0) throw new InputError(`say what to require, as in -q 'P<0.001 [F "bad"]'`, { file: model });

  // A ledger of its own, since this input is there to be extended.
  const earlier = existsSync(path) ? await withLedger(async () => readText(path, limits)) : undefined;
  const taken = earlier
    ? jobsOf(readConfig(earlier, limits), path).flatMap(({ certificate }) =>
        certificate ? [identityOf(certificate)] : [],
      )
    : [];
  const fromGate = (file: string): string => relative(dirname(path), file).replaceAll(sep, "/");
  const stem = fromGate(model).replace(/(?:\.[^./]*)?(?:\.gz)?$/, "");
  const names = Array.from({ length: taken.length + 1 }, (_, at) => `${stem}${at === 0 ? "" : `-${at + 1}`}.cert.json`);
  const {
    constants = {},
    props,
    format,
    start,
    weights,
    transpose,
    repeat,
    fair,
    queries: require,
    properties: prop,
  } = options;
  const entry = {
    file: fromGate(model),
    ...(Object.keys(constants).length > 0 && { const: constants }),
    ...{
      format,
      start,
      weights,
      transpose,
      repeat,
      fair,
      props: typeof props === "string" ? fromGate(props) : undefined,
      prop,
      require,
    },
    // A doubt is a note otherwise, and a gate passes on a note.
    strict: options.strict ?? (loaded.source.doubts?.length ? undefined : true),
    certificate: names.find((name) => !taken.includes(identityOf(join(dirname(path), name)))),
  };
  const text = earlier?.text ?? EMPTY;
  const edits = modify(text, ["models", -1], JSON.parse(JSON.stringify(entry)), {
    formattingOptions: { insertSpaces: true, tabSize: 2 },
  });
  return {
    text: applyEdits(text, edits),
    notes: [...loaded.notes, ...queries.flatMap((query) => vacuityOf(query, loaded.source))],
  };
}
