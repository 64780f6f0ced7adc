import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { EMPTY_STACK, StackMatcher } from "../../frontend/stacks/matcher.js";
import { namesIn, parsePattern } from "../../frontend/stacks/pattern.js";
import { refusal } from "./support.js";

const parsed = (text) => parsePattern(text, DEFAULT_LIMITS);

function matches(text, topFirst) {
  const matcher = new StackMatcher(parsed(text), DEFAULT_LIMITS);
  return matcher.matches(topFirst.reduceRight((below, symbol) => matcher.push(below, symbol), EMPTY_STACK));
}

test("patterns over one-letter names match as JavaScript's regular expressions do", () => {
  const { pattern } = fc.letrec((tie) => ({
    pattern: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("a", "b", "c", ".", "[a b]", "[^a]", "()"),
      fc.tuple(tie("pattern"), fc.constantFrom(" ", " | "), tie("pattern")).map((parts) => parts.join("")),
      fc.tuple(tie("pattern"), fc.constantFrom("", "*", "+", "?")).map(([inner, sign]) => `(${inner})${sign}`),
    ),
  }));
  const stack = fc.array(fc.constantFrom("a", "b", "c"), { maxLength: 4 });
  const property = fc.property(pattern, stack, (text, symbols) => {
    expect(matches(text, symbols)).toBe(new RegExp(`^(?:${text.replaceAll(" ", "")})$`).test(symbols.join("")));
  });
  fc.assert(property, { numRuns: 2000 });
});

test.each([
  ["A.*", ["A"]],
  ["M::f a.b NP-SBJ S' é", ["M::f", "a.b", "NP-SBJ", "S'", "é"]],
  [`'f(n=2)' "it's" [^ x y]`, ["f(n=2)", "it's", "x", "y"]],
  ["", []],
])("the names in %j", (text, names) => expect(namesIn(parsed(text))).toEqual(names));

test.each([
  ["A (B", "at character 5: expected"],
  ["* A", "at character 1: expected"],
  ["A{2}", "at character 2: expected"],
  ["(".repeat(50_000), "--max-nesting"],
])("a faulty pattern is refused (%#)", (text, message) => expect(refusal(() => parsed(text))).toContain(message));

test("a pattern whose automaton is huge is refused", () => {
  const matcher = new StackMatcher(parsed(`${". ".repeat(30)} A .* ${".* ".repeat(2000)}`), DEFAULT_LIMITS);
  const exploreAll = () => {
    for (let state = 0; ; state++) for (const symbol of ["A", "B"]) matcher.push(state, symbol);
  };
  expect(exploreAll).toThrow(/stack pattern needs too many states.*--max-states/);
});
