/** The probabilities and expectations that a property asks for. */
import type { Fraction } from "../../common/fraction.js";
import { cite } from "../../common/wording.js";
import { isContinuous, type Network, type Term } from "../network/network.js";
import { constantValue } from "../network/terms.js";
import { chanceQuestion } from "../../query/formulas.js";
import type { Formula, Question, Window } from "../../query/syntax.js";
import { BOUNDS, Formulas } from "./formulas.js";
import type { Json } from "./json.js";
import { scalarOf } from "./values.js";
import type { Vocabulary } from "./vocabulary.js";

const MOMENTS = ["steps", "time", "exit"];

function momentsIn(accumulate: Json): Set<string> {
  const moment = (json: Json): string =>
    MOMENTS.includes(json.string())
      ? json.string()
      : json.fail(`accumulating over ${cite(json.string())} is not supported`);
  return new Set(accumulate.filledList().map(moment));
}

export class Questions {
  readonly formulas: Formulas;
  readonly notes: string[] = [];

  constructor(
    private readonly property: string,
    private readonly vocabulary: Vocabulary,
    private readonly type: Network["type"],
    nested: (json: Json) => Formula | undefined,
  ) {
    this.formulas = new Formulas(property, vocabulary, nested, (path) => this.window(path));
  }

  /** A constant that is not negative. */
  amount(json: Json, what: string, base: "int" | "real" = "real"): Fraction {
    const value = constantValue(this.vocabulary.scope.term(json, base, { what, constant: true }), what, json.at);
    return value.sign < 0 ? json.fail(`${what} cannot be negative`) : value;
  }

  probability(json: Json): Question {
    return chanceQuestion(this.formulas.path(json.members(["op", "exp"]).exp));
  }

  expectation(json: Json): Question {
    const ends = ["reach", "step-instant", "time-instant", "reward-instants"] as const;
    const members = json.members(["op", "exp"], ["accumulate", ...ends]);
    const { exp, accumulate, reach, "step-instant": steps, "time-instant": time } = members;
    this.refuseOnAutomaton(time ?? steps, "an instant");
    members["reward-instants"]?.fail('"reward-instants" are not supported');
    const given = ends.filter((name) => members[name]);
    if (given.length > 1) json.fail(`${given.map((name) => `"${name}"`).join(" together with ")} is not supported`);
    this.requireClock(steps, time, "instant");
    const instant = time ? this.amount(time, "a time") : steps && this.amount(steps, "a number of steps", "int");
    if (!accumulate) {
      if (!instant) return json.fail('a reward without "accumulate" needs a "step-instant" or a "time-instant"');
      return { kind: "instant", cost: this.cost(exp, new Set([time ? "time" : "exit"])), time: instant.toString() };
    }
    if (reach) {
      const cost = this.countsSteps(exp, accumulate) ? undefined : this.cost(exp, momentsIn(accumulate));
      return { kind: "expected", cost, target: this.formulas.state(reach) };
    }
    const cost = this.cost(exp, momentsIn(accumulate));
    return instant ? { kind: "cumulative", cost, steps: instant.toString() } : { kind: "total", cost };
  }

  /** Storm adds "accumulate" here. Without it, a transient number is paid wherever the model gives it a value. */
  longRun(json: Json): Question {
    const { vocabulary } = this;
    const { exp, accumulate } = json.members(["op", "exp"], ["accumulate"]);
    if (accumulate) return { kind: "average", cost: this.cost(exp, momentsIn(accumulate)) };
    if (exp.type === "string" && vocabulary.scope.find(exp.string())?.variable && vocabulary.rewards.has(exp.string()))
      return { kind: "average", cost: exp.string() };
    let isOnEdges = false;
    const what = "a long-run average";
    const value = vocabulary.scope.value(exp, {
      ...vocabulary.view(what),
      transient: (variable) => ((isOnEdges ||= vocabulary.assigned.has(variable)), variable),
    });
    if (scalarOf(value, what, exp.at).type === "bool") return { kind: "steady", states: this.formulas.state(exp) };
    if (isOnEdges) exp.fail('this expression reads what edges assign, so "accumulate" must say when it is paid');
    return { kind: "average", cost: this.cost(exp, new Set([isContinuous(this.type) ? "time" : "exit"])) };
  }

  private refuseOnAutomaton(json: Json | undefined, what: string): void {
    if (this.type === "ma") json?.fail(`${what} is not supported on a Markov automaton`);
  }

  /** A ctmc is asked about time, and any other model about steps. */
  private requireClock(steps: Json | undefined, time: Json | undefined, what: "instant" | "bounds"): void {
    if (this.type === "ctmc") steps?.fail(`"step-${what}" ${what === "bounds" ? "are" : "is"} not supported in a ctmc`);
    else time?.fail(`"time-${what}": time does not pass in a ${this.type}`);
  }

  /** Whether it is what `T` asks for. */
  private countsSteps(exp: Json, accumulate: Json): boolean {
    const [moment, ...others] = momentsIn(accumulate);
    const isOne = exp.type === "number" && exp.number().toString() === "1";
    return isOne && others.length === 0 && (moment === "time") === isContinuous(this.type);
  }

  private cost(exp: Json, moments: ReadonlySet<string>): string {
    const [{ vocabulary }, isTimed] = [this, isContinuous(this.type)];
    const what = "a reward";
    const inState = vocabulary.scope.term(exp, "real", vocabulary.view(what));
    const afterStep = (): Term => vocabulary.scope.term(exp, "real", { what, transient: (variable) => variable });
    if (!isTimed && moments.has("time") && moments.size === 1 && exp.type === "number")
      exp.fail(
        `"time" may not pass in a ${this.type}, or, as in Storm, count the steps; accumulate over "steps" or "exit"`,
      );
    if (!isTimed && moments.has("time") && !moments.has("exit"))
      this.notes.push(`${cite(this.property)} accumulates over "time", which does not pass in a ${this.type}`);
    const perState = moments.has(isTimed ? "time" : "exit") ? inState : undefined;
    return vocabulary.addReward({
      name: `${this.property}: reward`,
      perState,
      perAction:
        isTimed && moments.has("exit") ? new Map(vocabulary.actions.map((action) => [action, inState])) : undefined,
      perOutcome: moments.has("steps") ? afterStep() : undefined,
      at: exp.at,
    });
  }

  private interval(json: Json, base: "int" | "real"): Window {
    const members = json.members([], ["lower", "lower-exclusive", "upper", "upper-exclusive"]);
    const end = (name: "lower" | "upper"): Window["from"] => {
      const [bound, strict] = [members[name], members[`${name}-exclusive`]?.boolean() ?? false];
      return bound && { bound: this.amount(bound, "a bound", base).toString(), strict };
    };
    const [from, to] = [end("lower"), end("upper")];
    return from || to ? { from, to } : json.fail('an interval needs a "lower" or an "upper" end');
  }

  private window(path: Json): Window {
    for (const name of BOUNDS) this.refuseOnAutomaton(path.peek(name), `"${name}"`);
    const [steps, time] = [path.peek("step-bounds"), path.peek("time-bounds")];
    const rewards = path.peek("reward-bounds")?.filledList() ?? [];
    this.requireClock(steps, time, "bounds");
    if (rewards.length + (steps || time ? 1 : 0) > 1) path.fail("several bounds on one path formula are not supported");
    if (steps) return this.interval(steps, "int");
    if (time) return this.interval(time, "real");
    const { exp, accumulate, bounds } = rewards[0]!.members(["exp", "accumulate", "bounds"]);
    if (this.type === "ctmc" && momentsIn(accumulate).has("time"))
      accumulate.fail("a bound on a reward that grows with time is not supported");
    return { cost: this.cost(exp, momentsIn(accumulate)), ...this.interval(bounds, "real") };
  }
}
