/** Lays the parts out as one certificate. */
import { basename } from "node:path";
import type { Certificate } from "../../checker/index.js";
import { expandCertificate, termCount } from "../../model/encoding/index.js";
import type { Query } from "../../query/syntax.js";
import { OTHER_STATES } from "../../verify/meta.js";
import type { Loaded } from "../../verify/source.js";
import type { Stored } from "../../verify/stored.js";
import type { Encoding } from "../jobs/goal.js";
import type { Shared } from "./shared.js";
import type { Part } from "./steer.js";
import type { Recorded } from "./topics.js";

/** Up to this many rules or terms, a part stays plain, and so readable. */
const MOST_PLAIN_RULES = 50_000;

function certificateOf({ problem: { model }, proofs }: Part, encoding: Encoding): Certificate {
  const size = model.kind === "pps" ? termCount(model) : (model.packed?.targets.length ?? 0);
  const isPlain = encoding === "plain" || (encoding === "auto" && size <= MOST_PLAIN_RULES);
  const certificate: Certificate = { format: "ppcert/1", model, proofs };
  return isPlain ? expandCertificate(certificate) : certificate;
}

/** The shared model is the certificate's own. Without one, the last part of the first answer takes that place. */
export function assemble(
  { file, digest, recipe }: Loaded,
  shared: Shared | undefined,
  recorded: readonly Recorded[],
  encoding: Encoding = "plain",
  asked: readonly Query[] = [],
): Certificate | undefined {
  const enclosing = shared?.part ?? recorded[0]?.parts.at(-1);
  if (!enclosing) return undefined;
  const source = { file: basename(file), digest, ...(recipe.constants.length > 0 && { constants: recipe.constants }) };
  const meta = shared?.meta ?? (recorded[0]!.hints?.reduction === "open" && { lacks: [OTHER_STATES] });
  const queries =
    recipe.format === "prism" ? asked.map(({ text, name }) => ({ text, ...(name !== undefined && { name }) })) : [];
  const own = {
    ...certificateOf(enclosing, encoding),
    meta: { ppcert: { source, ...meta, ...(queries.length > 0 && { queries }) } },
  };
  if (recorded.length === 0) return own;
  const stored: Stored = {
    recipe: JSON.parse(JSON.stringify(recipe)) as typeof recipe,
    answers: recorded.map(({ parts, ...answer }) => ({
      ...answer,
      parts: parts.map((part) => ({
        name: part.problem.name,
        ...(part !== enclosing && { certificate: certificateOf(part, encoding === "compact" ? encoding : "auto") }),
      })),
    })),
  };
  return { ...own, format: "ppcert/2", ...stored };
}
