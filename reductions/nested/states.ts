/** The states of a context, for what needs more than a value at each: their variables, their names and their order. */
import { InputError } from "../../common/errors.js";
import type { Fraction } from "../../common/fraction.js";
import { showHead } from "../../model/wording.js";
import type { Expression } from "../../query/syntax.js";
import type { Context } from "../reduction.js";
import { buildSubject, startsOf } from "../subject.js";
import { EVERYWHERE } from "./inner.js";

/** Each function takes a place in `numbers`. */
export interface States {
  /** In the whole model. */
  readonly numbers: readonly number[];
  /** The places, in the order in which the source's own tool lists states. */
  inOrder(): number[];
  nameOf(place: number): string;
  evaluate(expression: Expression): (place: number) => Fraction;
}

const rankOf = (value: string): number => (value === "false" ? 0 : value === "true" ? 1 : Number(value));

export function statesOf(context: Pick<Context, "file" | "source" | "from" | "prefix">): States {
  const { file, source, from } = context;
  if (source.kind !== "chain")
    throw new InputError(
      "only a model with finitely many states has values of its own to ask about; try P=? [F terminated]",
      { file },
    );
  const subject = buildSubject(
    { ...context, notes: [] },
    { labels: [from ?? EVERYWHERE], outcomes: false, settled: from ? [] : [[EVERYWHERE]] },
  );
  const heads = startsOf(subject, from) ?? subject.starts;
  const { wording, evaluate } = subject.built;
  const numbers = heads.map(([, symbol]) => Number(symbol));
  const valuesAt = (place: number): readonly string[] => wording!.head(...heads[place]!);
  return {
    numbers,
    inOrder() {
      // PRISM sorts its states by their variables, and an export has kept that order.
      const keys = numbers.map((number, place) => (source.network ? valuesAt(place).map(rankOf) : [number]));
      const compare = (a: number, b: number): number =>
        keys[a]!.map((key, at) => key - keys[b]![at]!).find(Boolean) ?? 0;
      return [...numbers.keys()].sort(compare);
    },
    nameOf: (place) => showHead(wording!, ...heads[place]!),
    evaluate(expression) {
      const valueAt = evaluate!(expression);
      return (place) => valueAt(numbers[place]!);
    },
  };
}
