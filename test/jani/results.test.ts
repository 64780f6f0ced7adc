/** Queries inside a JANI property, on a fair walk from 2 that ends at 0 or 4. It wins from x with the chance x/4. */
import { expect, test } from "vitest";
import { answer, automaton, declare, edge, filter, model, of, op, range, reach, set, to } from "./support.js";

const moves = ["-", "+"].map((sign) => to(0.5, [set("x", op(sign, "x", 1))]));
const walk = model(
  [declare("x", range(0, 4), 2)],
  [automaton("m", [edge(op("∧", op(">", "x", 0), op("<", "x", 4)), moves)])],
);
const wins = reach(op("=", "x", 4));

test.each([
  [op("-", wins, 2), "-1.5"],
  [op("/", wins, op("+", "x", 1)), "1/6"],
  [op("max", wins, op("/", 2, 3)), "2/3"],
  [reach(op("≥", wins, 0.75)), "2/3"],
  [reach(op("∧", op("<", "x", 3), of("¬", op(">", wins, 0.25)))), "2/3"],
  [filter(op(">", wins, 0.25), "count", true), "3"],
  [filter(wins, "avg", op("≠", wins, 0)), "0.625"],
  [filter("x", "sum", true), "10"],
  [op("∧", op("<", 0.4, wins), op("<", wins, 0.45)), "refuted"],
  [of("∃", of("F", op("=", "x", 0))), "proved"],
  [of("∀", of("F", op("∨", op("=", "x", 0), op("=", "x", 4)))), "refuted"],
])("%#: the value is $1", async (property, value) => expect(await answer(walk, property)).toBe(value));
