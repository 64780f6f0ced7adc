/** The theorems of a Lean export that are about a PRISM source. They follow the models of the certificate. */
import type { Certificate, Comparison } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { expandCertificate } from "../../model/encoding/index.js";
import { measuredModel, numbers, rational, typeOf } from "./lean-data.js";
import { quoteName } from "./quote.js";
import { indexWithTime } from "./timed.js";

export interface SourceTheorem {
  /** As the user typed it. */
  readonly query: string;
  readonly name?: string;
  /** What is true of its value. */
  readonly comparisons: readonly Comparison[];
}

export interface ExportedSource {
  /** What `ppcert-verified --as-lean` prints: `network`, and `query_1`, `query_2` and so on for the theorems. */
  readonly definitions: string;
  readonly theorems: readonly SourceTheorem[];
  readonly hasOpenStates: boolean;
}

export const SOURCE_IMPORTS = ["PPCert.Agreement.Estimates", "PPCert.Source.Written"];

const KEYWORDS = new Set(
  `_ abbrev add_decl_doc at attribute axiom bif binder_predicate break by by_elab calc catch class coinductive continue
  dbg_trace decreasing_by def deriving do dsimproc elab else end example exists export extends finally for forall from fun
  generalizing have haveI hiding idbg if import in include inductive inferInstanceAs infix infixl infixr initialize instance
  leading_parser let letI local macro match matches max_prec meta mod_cast mut mutual namespace nat_lit no_index nofun
  nomatch noncomputable nonrec notation omit opaque open partial postfix prefix private Prop protected public renaming
  repeat reprove return scoped seal section show simproc sorry Sort StateRefT structure suffices syntax termination_by
  test_extern then theorem trailing_parser try Type unif_hint universe unless unlock_limits unsafe unseal until using
  variable where while with`.split(/\s+/),
);
const KEYWORD_FAMILIES =
  /^(?:throw(?:Named)?Error|logNamed|(?:assert_not|builtin|cbv|declare|def_eval|deprecated|docs_to|d?simproc|elab|eval|grind|include|init|let|macro|match|norm_cast|recommended|register|run|set|show|tactic|with|without)_)|_fixpoint$/;

/** Each theorem gets its property's name, if Lean can spell it and no earlier one has it. */
function theoremNames(theorems: readonly SourceTheorem[]): string[] {
  const taken = new Set<string>();
  return theorems.map(({ name = "" }, at) => {
    let own = /^[^«»\p{C}]+$/u.test(name) ? name : `property_${at + 1}`;
    while (taken.has(own) || own === "File") own += "'";
    taken.add(own);
    return /^[A-Za-z_][\w']*$/.test(own) && !KEYWORDS.has(own) && !KEYWORD_FAMILIES.test(own) ? own : `«${own}»`;
  });
}

const RELATIONS = { "<=": "atMost", "<": "lessThan", ">=": "atLeast", ">": "greaterThan", "=": "equals" };

function threshold({ op, bound }: Comparison): string {
  if (bound === "inf") return op === "<" ? ".finite" : ".infinite";
  return `(.${RELATIONS[op]} ${rational(Fraction.parse(bound))})`;
}

/** `prefix` is the namespace that holds the certificate's model and evidence. */
function partOf(certificate: Certificate, prefix: string, { hasOpenStates }: ExportedSource): string {
  const { model, proofs, symbols, finite } = indexWithTime(expandCertificate(certificate));
  const groups = proofs.map(({ measure }, at) => {
    const own = (name: string): string => `${prefix}${name}_${at + 1}`;
    const { average, horizon } = certificate.proofs[at]!;
    const witness =
      finite && (average ?? horizon) ? `.timed ${own("valid")} ${own("timely")}` : `.plain ${own("valid")}`;
    const process = measuredModel(model, measure, at + 1, "def").name + (typeOf(model) === "Process" ? "" : ".process");
    return `\n      ⟨${prefix}${process}, [${witness}]⟩`;
  });
  const places = new Map(symbols.map((name, place) => [name, place]));
  const starts = symbols.map((_, state) => places.get(String(state)) ?? 0);
  const start = starts.every((place, state) => place === state) ? "id" : `(${numbers(starts)}.getD · 0)`;
  return `
  { numbering := ⟨${symbols.length}, ${start}⟩
    sides := ${hasOpenStates ? "[.exact, .stuck, .success]" : "[.exact]"}
    index := ${prefix}evidence_1.index
    groups := [${groups.join(",")}] }`;
}

/** `parts` are the certificate and then its parts, each with its namespace. */
export function sourceBlocks(
  source: ExportedSource,
  parts: readonly (readonly [Certificate, prefix: string])[],
  nativeDecide = false,
): string[] {
  const [def, decide] = nativeDecide ? ["def", "native_decide"] : ["noncomputable def", "decide +kernel"];
  const names = theoremNames(source.theorems);
  const theorems = source.theorems.map(({ query, comparisons }, at) => {
    const thresholds = comparisons.map(threshold);
    const statement = thresholds.map((own) => `File.network.Meets File.query_${at + 1} ${own}`).join(" ∧\n    ");
    const proofs = thresholds.map((_, place) => `all _ (${".tail _ <| ".repeat(place)}.head _)`);
    return `-- ${quoteName(query)}
theorem ${names[at]} : ${statement} :=
  have all := PPCert.Agreement.certifies_sound (N := File.network) (q := File.query_${at + 1}) (parts := File.parts)
    (thresholds := [${thresholds.join(", ")}]) (by ${decide})
  ${proofs.length > 1 ? `⟨${proofs.join(", ")}⟩` : proofs[0]}`;
  });
  return [
    "/-! # The source\n\nThe theorems below rest on these definitions and on PPCert/Source/, and on nothing else above. -/",
    "namespace File\nopen PPCert.Source",
    source.definitions,
    `-- This ties the proofs above to the source, and needs no reading.
${def} parts : List Agreement.Part := [${parts.map(([own, prefix]) => partOf(own, prefix, source)).join(",")}]`,
    "end File",
    "namespace Properties",
    ...theorems,
    "end Properties",
  ];
}
