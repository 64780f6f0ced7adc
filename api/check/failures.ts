/** Puts the checker's failures into words. */
import type { Fault, Malformed, Rejected, Rule } from "../../checker/index.js";
import { InputError, type Place, placeAt } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { type Limits, pastLimit } from "../../common/limits.js";
import { showName } from "../../common/names.js";
import { shorten } from "../../common/wording.js";

const LONGEST_NUMBER = 400;
/** Finding a line means parsing again, more slowly. */
const LONGEST_SEARCHED = 30_000_000;

const cite = (text: string): string => JSON.stringify(shorten(text));

/** The name of each rule, and of the two sides of what it requires. */
const RULES: Record<Rule, readonly [rule: string, left: string, right: string]> = {
  upper: ["the upper rule", "f(u)", "u"],
  "time-mass": ["the upper rule, which allows a finite time only where no run gets stuck,", "the rules' sum", "1"],
  direction: ["the lower rule's demand for a positive, finite direction", "v", "its limit"],
  lower: ["the lower rule", "f(l)", "l"],
  contraction: ["the lower rule's contraction", "J(l)·v", "v"],
  anchor: ["the exact lower rule, which needs a way to an anchor,", "the least rank of a factor", "its own rank"],
  raise: ["the infinite rule's raise", "f(m)", "the raised value"],
  progress: ["the infinite rule's progress", "f(m)", "m"],
  growth: ["the infinite rule's growth", "J(m)·y", "y"],
  least: ["the least-cost rule", "f(least)", "least"],
  drift: ["the drift rule", "f(h), rounded outwards,", "h + d"],
  decay: ["the drift rule's ratio", "P·d", "β·d"],
  zeno: ["the drift rule, which needs time to pass from every head,", "u", "its limit"],
  claim: ["the claim", "the proved bound", "the claimed one"],
};

/** The checker's numbers are not in lowest terms, and reducing a huge one would take long. */
function readNumber(numeral: string): Fraction | undefined {
  return numeral.length > 50 * LONGEST_NUMBER ? undefined : Fraction.tryParse(numeral);
}

export function explainRejection({ proof, rule, entry, choice, left, op, right }: Rejected): string {
  const [name, leftName, rightName] = RULES[rule];
  const [a, b] = [readNumber(left), readNumber(right)];
  const where = entry.length > 1 ? `${entry[0]}[${entry.slice(1).map(showName).join(", ")}]` : entry[0];
  const under = choice === undefined ? "" : ` under the choice ${showName(choice)}`;
  const gap = a && b ? `; the gap is ${a.sub(b).abs().round(3, "nearest").toDecimal()}` : "";
  const [first, second] = [a?.toString() ?? left, b?.toString() ?? right].map((text) => shorten(text, LONGEST_NUMBER));
  return `proof ${proof + 1}: ${name} fails at ${where}${under}: it needs ${leftName} ${op} ${rightName}, but ${first} ${op} ${second} is false${gap}`;
}

function explainSchema(detail: string): string {
  const {
    keyword,
    params = {},
    schemaPath = "",
  } = JSON.parse(detail) as {
    keyword?: string;
    params?: Record<string, unknown>;
    schemaPath?: string;
  };
  const numeral = 'a number without a sign, in quotes, such as "0.25", "1e-9" or "3/5", and with no zero denominator';
  if (/\/number(?:OrInf)?\//.test(schemaPath)) return `expected ${numeral}`;
  if (keyword === "additionalProperties") return `unknown member ${cite(String(params.additionalProperty))}`;
  if (keyword === "required") return `the member ${cite(String(params.missingProperty))} is missing`;
  if (keyword === "dependencies")
    return `${cite(String(params.property))} needs ${cite(String(params.missingProperty))}`;
  if (keyword === "type") return `expected a JSON ${String(params.type)}`;
  if (keyword === "const") return `expected ${JSON.stringify(params.allowedValue)}`;
  if (keyword === "enum") return `expected one of ${JSON.stringify(params.allowedValues)}`;
  if (keyword === "false schema" && schemaPath.startsWith("#/then/properties/proofs"))
    return "a polynomial system has no choices and no costs, so this does not fit it";
  if (schemaPath.startsWith("#/allOf") || /proof\/dependencies/.test(schemaPath))
    return "this does not fit the model and the measure";
  if (keyword === "false schema" && schemaPath.includes("Columns/")) return "this does not fit this kind of model";
  if (keyword === "false schema" || keyword === "maxItems") return 'this cannot stand beside "packed"';
  if (keyword === "minimum" || keyword === "maximum")
    return `expected an integer ${String(params.comparison)} ${String(params.limit)}`;
  if (keyword === "minItems") return `expected at least ${String(params.limit)} item${params.limit === 1 ? "" : "s"}`;
  return keyword === "additionalItems" ? `expected ${String(params.limit)} items` : "this does not fit the schema";
}

const PACKED_FAULTS: Record<string, string> = {
  length: "the length of a packed list does not fit the model",
  place: "a packed list points outside its table",
  head: "a packed list leads to a head that the model does not have",
};

const FAULTS: Record<Exclude<Fault, "digits" | "work">, (detail: string) => string> = {
  json: (detail) =>
    `this is not JSON: ${shorten(detail.replace(/^SyntaxError: | in JSON at position.*|, (?:\.\.\.)?".*/gs, ""))}`,
  "repeated-key": (key) => `the key ${cite(key)} is repeated`,
  schema: explainSchema,
  repeated: (name) => `${cite(name)} is listed twice, or has a repeated row`,
  unknown: (name) => `the model has no ${cite(name)}`,
  misplaced: (name) => `${cite(name)} does not fit this kind of model and measure`,
  packed: (what) => PACKED_FAULTS[what]!,
  mixed: (name) => `the head of the choice ${cite(name)} has ordinary rules too, and may have only one or the other`,
  strategy: (head) => `the strategy does not pick a choice that belongs to the head ${cite(head)}`,
  scheduler: (of) =>
    `a proof with a strategy speaks of that scheduler alone, so its claim on ${cite(of)} needs "for": "some"`,
  time: (time) => `the time ${cite(time)} takes more than 10^15 steps`,
  growing: () => "the least-cost rule is not sound for this model, where a rule pushes more than one symbol",
  mass: (sum) =>
    `the rules of this head sum to more than 1, namely ${shorten(readNumber(sum)?.toString() ?? sum)} up to here`,
};

/** The offset of the value at a JSON pointer, or of the first syntax error if the text is not JSON. */
async function offsetOf(text: string, { fault, path, detail }: Malformed): Promise<number | undefined> {
  if (text.length > LONGEST_SEARCHED) return undefined;
  const { visit } = await import("jsonc-parser");
  const member =
    fault === "schema"
      ? (JSON.parse(detail) as { params?: { additionalProperty?: string } }).params?.additionalProperty
      : undefined;
  const wanted = [...path.split("/").slice(1), ...(member === undefined ? [] : [member])];
  let found: number | undefined;
  const at = (
    offset: number,
    _length: number,
    _line: number,
    _column: number,
    own: () => (string | number)[],
  ): void => {
    if (found !== undefined || fault === "json") return;
    const segments = own();
    if (segments.length === wanted.length && segments.every((segment, i) => String(segment) === wanted[i]))
      found = offset;
  };
  const onError = (_error: unknown, offset: number): void => void (found ??= offset);
  try {
    visit(
      text,
      { onObjectBegin: at, onArrayBegin: at, onLiteralValue: (_, ...rest) => at(...rest), onError },
      { disallowComments: true },
    );
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return found;
}

export async function explainMalformed(
  failure: Malformed,
  file: string,
  text: string,
  limits: Limits,
): Promise<InputError> {
  const { fault, path, detail } = failure;
  if (fault === "work")
    return pastLimit(limits, "work", "this certificate demands too much work of the checker", { file });
  const offset = failure.offset ?? (await offsetOf(text, failure));
  const place: Place = offset === undefined ? { file } : placeAt(file, text, offset);
  if (fault === "digits") return pastLimit(limits, "digits", `a number at ${path} has too many digits`, place);
  return new InputError(FAULTS[fault](detail) + (path === "" ? "" : ` (at ${path})`), place);
}
