/** An automaton with a meter's reading in its state. It serves where the series do not: choices, and late windows. */
import type { Automaton, Choice } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { once } from "../../common/maps.js";
import { type Head, HeadMap, type HeadSet } from "../../model/heads.js";
import type { Wording } from "../../model/source.js";
import { wordingOver } from "../../model/wording.js";
import { type Meter, OVER } from "./meter.js";
import { type Context, pose, type Problem } from "../reduction.js";
import { PAID, WON } from "./unroll.js";
import { watch, type WatchedHead } from "../watcher.js";

const SUCCESS = -2;

type Test = (state: string, symbol: string) => boolean;

export interface Counting {
  readonly meter: Meter;
  units(state: string, symbol: string): number;
  /** What a choice adds beyond its head. */
  choiceUnits(choice: Choice): number;
  readonly isTarget: Test;
  readonly isStop: Test;
  /** What a head pays, and the cost of the choices, for a step that ends inside the window. */
  readonly paid?: { readonly cost: string; price(state: string, symbol: string): string };
  readonly wording?: Wording;
}

function wordingWith({ meter, wording }: Counting, heads: readonly WatchedHead[]): Wording {
  const byHead = once(() => {
    const found = new HeadMap<WatchedHead>();
    for (const own of heads) found.set(...own.head, own);
    return found;
  });
  return wordingOver(wording, [meter.title], (state, symbol) => {
    const { original, before } = byHead().get(state, symbol)!;
    return { head: original, memory: [meter.show(before)] };
  });
}

export function withCounter(model: Automaton, counting: Counting, context: Context): Problem {
  const { meter, units, choiceUnits, isTarget, isStop, paid } = counting;
  const { model: product, heads } = watch(
    model,
    {
      read(reading, state, symbol) {
        if (reading === OVER || meter.isEmpty) return OVER;
        if (isTarget(state, symbol) && reading >= meter.first) return SUCCESS;
        return isStop(state, symbol) ? OVER : meter.after(reading, units(state, symbol));
      },
      choose: (reading, choice) => meter.after(reading, choiceUnits(choice)),
      costsOf: (choice) =>
        choice[4].flatMap(([name, amount]): Choice[4] => (name === paid?.cost ? [[PAID, amount]] : [])),
      isDone: (reading) => reading < 0,
    },
    context,
  );
  const wording = wordingWith(counting, heads);
  if (!paid) {
    const won = heads.filter(({ memory }) => memory === SUCCESS).map(({ head }) => head);
    return pose(context, "model", { ...product, labels: [[WON, won]] }, wording);
  }
  const prices = heads
    .filter(({ memory }) => memory >= 0)
    .map(({ head, original }): [...Head, string] => [...head, paid.price(...original)]);
  return pose(context, "model", { ...product, costs: [[PAID, prices]] }, wording);
}

/** Steps go on for a run that has ended or is stuck. At a target, such a run moves to a symbol where it waits. */
export function withWaiting(model: Automaton, target: HeadSet, ended: HeadSet): { model: Automaton; waiting: string } {
  const symbols = new Set([
    model.start[1],
    ...model.rules.flatMap((rule) => rule[4]),
    ...(model.choices ?? []).flatMap((choice) => choice[3].flatMap((rule) => rule[2])),
  ]);
  let waiting = "#waiting";
  while (symbols.has(waiting)) waiting += "'";
  const rest = (weights: readonly string[]): string =>
    Fraction.ONE.sub(Fraction.sum(weights.map(Fraction.parse))).toString();

  const weights = new HeadMap<string[]>();
  for (const head of target) weights.set(...head, []);
  const rules = model.rules.filter(([state, symbol]) => !(target.has(state, symbol) && ended.has(state, symbol)));
  for (const [state, symbol, weight] of rules) weights.get(state, symbol)?.push(weight);
  const choices = model.choices?.map((choice): Choice => {
    const [state, symbol, name, own, costs] = choice;
    weights.get(state, symbol)?.splice(0, Infinity, "1");
    return target.has(state, symbol)
      ? [state, symbol, name, [...own, [rest(own.map(([weight]) => weight)), state, [waiting]]], costs]
      : choice;
  });
  for (const [state, symbol, own] of weights) rules.push([state, symbol, rest(own), state, [waiting]]);
  for (const state of new Set([...target].map(([own]) => own))) rules.push([state, waiting, "1", state, [waiting]]);
  return { model: { ...model, rules, choices }, waiting };
}
