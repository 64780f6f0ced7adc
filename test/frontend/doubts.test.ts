import { expect, test } from "vitest";
import { read } from "./support.js";

test.each([
  ["g.bnf", "<a> ::= <a><a> | 0 | 1 | ... | 9", '<a> ::= <a><a> | 0 | "..." | 9', /dots on line 1/],
  ["g.cfg", "a -> 0 | 1 | … | 9 | a a", "a -> '0' | '...' | a a", /dots on line 1/],
  ["g.bnf", "<a> ::= <a> || <a> | x", '<a> ::= <a> "||" <a> | x', /\|\| on line 1/],
  ["g.bnf", "<a> ::= x <a> | y ; more to come", "<a> ::= <a> ; <a> | y", /; on line 1/],
  ["m.csv", "to\\from,a,b\na,3,5\nb,7,4", "from\\to,a,b\na,3,5\nb,7,4", /say --transpose/],
])("%s: %j raises a doubt", (file, doubtful, clear, doubt) => {
  expect(read(file, doubtful).doubts).toContainEqual(expect.stringMatching(doubt));
  expect(read(file, clear).doubts).toEqual([]);
});
