/** A model as an automaton whose runs never end or get stuck, and whose rules push at most two frames. */
import type { Automaton } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { cached } from "../../common/maps.js";
import { buildFrom } from "../../model/building.js";
import { HeadMap, HeadSet } from "../../model/heads.js";
import { HELPER_LABEL } from "../../frontend/stacks/labels.js";
import type { Formula } from "../../query/syntax.js";
import type { Position, Source, TraceModel } from "../../model/source.js";
import type { Budget } from "./budget.js";
import type { Closure } from "./closure.js";

/** A stack symbol. It stands for one or more of the model's, or else for a position that repeats for ever. */
export interface Frame {
  readonly id: number;
  readonly content: { readonly symbol: string; readonly rest?: Frame } | { readonly repeated: Position };
  readonly heads: Map<string, FrameHead>;
}

/** Without `top` the frame ends. With `below`, `top` is a callee's frame. */
export interface Rule {
  readonly weight: Fraction;
  readonly state: string;
  readonly top?: Frame;
  readonly below?: Frame;
}

/** Its weights are positive and sum to 1. Equal positions are the same object. */
export interface FrameHead {
  readonly state: string;
  readonly frame: Frame;
  readonly position?: Position;
  readonly rules: readonly Rule[];
}

const TERMINATED: Formula = { kind: "terminated" };

/** Every head is a position. The last step, which stands for the end, loses its rule and so repeats. */
function traceOfAutomaton(source: Source, watched: readonly Formula[], file: string): TraceModel {
  const { built, nameOf } = buildFrom(source, { labels: [...watched, TERMINATED], outcomes: false });
  if ((built.starts?.length ?? 1) > 1)
    throw new InputError("a general temporal formula is not supported with several initial states", { file });
  const model = built.model as Automaton;
  const labels = new Map(model.labels);
  if (source.isHelper && labels.has(HELPER_LABEL))
    throw new InputError(
      "a general temporal formula is not supported on a grammar with options, repetitions or groups",
      { file },
    );
  const headsWith = (formula: Formula): HeadSet => new HeadSet(labels.get(nameOf(formula))!);
  const [ended, sets] = [headsWith(TERMINATED), watched.map(headsWith)];
  return {
    automaton: { ...model, rules: model.rules.filter(([state, symbol]) => !ended.has(state, symbol)) },
    positionAt: (state, symbol) => ({ kind: "stm", holds: sets.map((heads) => heads.has(state, symbol)) }),
    notes: built.notes,
  };
}

export function traceOf(source: Source, { watched, potl }: Closure, file: string): TraceModel {
  if (source.hasChoices) {
    throw new InputError(
      "a general temporal formula is not supported on a program or an automaton with choices; use F, G, U, W or R of state formulas",
      { file },
    );
  }
  if (source.trace) return source.trace(watched, potl.size > 0);
  if (source.kind === "system") {
    throw new InputError("a polynomial system has no runs for a formula to speak of; ask for a variable, as in x=?", {
      file,
    });
  }
  const [operator] = potl;
  if (operator === undefined) return traceOfAutomaton(source, watched, file);
  throw new InputError(`the operator ${operator} needs the calls and returns of a program; use X, U, F and G here`, {
    file,
  });
}

export class Runs {
  readonly start: FrameHead;
  private readonly written = new HeadMap<Automaton["rules"]>();
  private readonly frames = new Map<Frame | undefined, Map<string, Frame>>();
  private readonly loops = new Map<Position, Frame>();
  private readonly positions = new Map<string, Position>();
  private readonly weights = new Map<string, Fraction>();
  private frameCount = 0;

  constructor(
    private readonly trace: TraceModel,
    budget: Budget,
  ) {
    const { start, rules } = trace.automaton;
    for (const rule of rules) {
      budget.step();
      (this.written.get(rule[0], rule[1]) ?? this.written.set(rule[0], rule[1], [])).push(rule);
    }
    this.start = this.headAt(start[0], this.frameOf(start[1]));
  }

  headAt(state: string, frame: Frame): FrameHead {
    return frame.heads.get(state) ?? cached(frame.heads, state, () => this.newHead(state, frame));
  }

  private newFrame(content: Frame["content"]): Frame {
    return { id: this.frameCount++, content, heads: new Map() };
  }

  private frameOf(symbol: string, rest?: Frame): Frame {
    const bySymbol = cached(this.frames, rest, () => new Map<string, Frame>());
    return cached(bySymbol, symbol, () => this.newFrame({ symbol, rest }));
  }

  private newHead(state: string, frame: Frame): FrameHead {
    const { content } = frame;
    const only = (top: Frame, below?: Frame): Rule[] => [{ weight: Fraction.ONE, state, top, below }];
    if ("repeated" in content) return { state, frame, position: content.repeated, rules: only(frame) };
    if (content.rest)
      return { state, frame, position: undefined, rules: only(this.frameOf(content.symbol), content.rest) };

    const position = this.positionAt(state, content.symbol);
    const written = this.written.get(state, content.symbol) ?? [];
    const rules = written.map((rule) => this.ruleOf(rule)).filter(({ weight }) => weight.sign > 0);
    const mass = Fraction.sum(rules.map(({ weight }) => weight));
    if (!mass.equals(Fraction.ONE)) {
      const weight = Fraction.ONE.sub(mass);
      if (!position || weight.sign < 0) throw new Error(`the head ${state} ${content.symbol} has the mass ${mass}`);
      // A run that is stuck stays where it is.
      const top = cached(this.loops, position, () => this.newFrame({ repeated: position }));
      rules.push({ weight, state, top, below: undefined });
    }
    return { state, frame, position, rules };
  }

  private positionAt(state: string, symbol: string): Position | undefined {
    const position = this.trace.positionAt(state, symbol);
    return position && cached(this.positions, position.kind + position.holds.join(), () => position);
  }

  private ruleOf([, , numeral, state, push]: Automaton["rules"][number]): Rule {
    let below: Frame | undefined;
    for (let depth = push.length - 1; depth > 0; depth--) below = this.frameOf(push[depth]!, below);
    const weight = cached(this.weights, numeral, () => Fraction.parse(numeral));
    return { weight, state, top: push.length > 0 ? this.frameOf(push[0]!) : undefined, below };
  }
}
