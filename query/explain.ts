/** Words for a query's syntax errors. The parser's own list of what may come next runs to fifty tokens. */
import { cite } from "../common/wording.js";

export interface Expectation {
  readonly type: string;
  readonly text?: string;
  readonly description?: string;
}

const A_QUERY = "a query such as P=? [F terminated], T<=6 [F terminated], past or x=?";

/** Each looks at the text up to and including the first wrong character. */
const HINTS: readonly (readonly [RegExp, string])[] = [
  [/\s['‘“„]$/, 'a label takes straight double quotes, as in "goal"'],
  [/\w\($/, "this function is not supported"],
  [/[≤≥≠]$/, "write a comparison as <=, >= or !="],
  [/^\s*(?:[prt]|var) ?[<=>][^[]*\[$/, "the operators are P, T, R and Var, with a capital"],
  [/\d[,%]$/, "write a number as 0.25 or 1/4"],
];
const HINT_REACH = 200;

function expectedWords(expected: readonly Expectation[]): string {
  const names = new Set(
    expected.flatMap(({ type, text, description }) => (type === "literal" ? `"${text}"` : (description ?? []))),
  );
  for (const unhelpful of ["space", "a step bound", '";"']) names.delete(unhelpful);
  if (names.has('"ast"')) return A_QUERY;
  if (names.has('"false"') && names.has('"terminated"')) return 'a "label", a condition such as x>2, or terminated';
  if (names.has('"&"')) return ["an operator", ...['")"', '"]"'].filter((name) => names.has(name))].join(" or ");
  if (names.has('"false"')) return "a number or a name";
  if (names.has('"<="')) return '"=?" or a threshold such as ">=0.5"';
  return [...names].join(" or ") || "the end of the query";
}

export function explain(expected: readonly Expectation[], text: string, offset: number): string {
  const [token] = /^(?:[\p{L}\d_]+|.)/su.exec(text.slice(offset)) ?? [];
  const found = token === undefined ? "the query ends" : `found ${cite(token)}`;
  const before = text.slice(Math.max(0, offset - HINT_REACH), offset + 1);
  const hint = token && HINTS.find(([pattern]) => pattern.test(before))?.[1];
  return `expected ${expectedWords(expected)}, but ${found}${hint ? `; ${hint}` : ""}`;
}
