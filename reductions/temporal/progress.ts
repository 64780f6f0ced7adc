/**
 * What a formula still asks of the rest of a run, and how each event changes that. It is a Boolean function of
 * *obligations*, each of which says that a subformula holds at some place ahead.
 */
import { cached } from "../../common/maps.js";
import type { Position } from "../../model/source.js";
import { type Closure, OPENING } from "./closure.js";
import { type Diagram, type Diagrams, FALSE, TRUE } from "./diagrams.js";

/**
 * The places of the current frame. Its *inner* positions are those that it takes after its first, and the first of each
 * callee. Its *closing* position is its `ret`, or the `obs` that unwinds it. A `later` place is not the next position.
 */
const FRAME_PLACES = ["inner", "laterInner", "closing", "laterClosing"] as const;
type FramePlace = (typeof FRAME_PLACES)[number];

/** What is still asked, and then the value that the operand of each `previous` had at the last position. */
export type Residual = readonly [asked: Diagram, ...remembered: Diagram[]];

export function mapResidual([asked, ...remembered]: Residual, change: (f: Diagram, i: number) => Diagram): Residual {
  return [change(asked, 0), ...remembered.map((f, i) => change(f, i + 1))];
}

export class Progress {
  readonly initial: Residual;
  /** The operands of `previous`. */
  private readonly remembered: number[];
  /** The obligations about the frame are the variables before this, and those about the next position the rest. */
  private readonly firstNext: number;

  constructor(
    private readonly closure: Closure,
    readonly diagrams: Diagrams,
  ) {
    this.firstNext = FRAME_PLACES.length * closure.subformulas.length;
    this.remembered = closure.subformulas.flatMap((each) => (each.op === "previous" ? [each.operand] : []));
    this.initial = [this.next(closure.root), ...this.remembered.map(() => FALSE)];
  }

  isAboutFrame(variable: number): boolean {
    return variable < this.firstNext;
  }

  /** `f` with false for the obligations about its largest subformula. No event brings in a larger one. */
  withoutOutermost(f: Diagram): Diagram {
    const largest = Math.max(...this.diagrams.variablesOf(f).map((variable) => this.subformulaOf(variable)));
    return this.diagrams.substitution((variable) => (this.subformulaOf(variable) === largest ? FALSE : undefined))(f);
  }

  /** The current frame takes a position. */
  take(residual: Residual, position: Position): Residual {
    if (OPENING.includes(position.kind)) return this.read(residual, position);
    return this.read(position.kind === "ret" ? this.beforeReturn(residual) : this.beforeInner(residual), position);
  }

  /** The next position is an inner one, and not the frame's `ret`. */
  beforeInner(residual: Residual): Residual {
    return this.settle(residual, (place, subformula) => {
      if (place === "inner") return this.diagrams.or(this.next(subformula), this.at("inner", subformula));
      return this.at(place === "laterInner" ? "inner" : "closing", subformula);
    });
  }

  /** The frame is popped. If it has taken no `ret`, the next position is the `obs` that unwinds it. */
  popped(residual: Residual): Residual {
    return this.settle(residual, (place, subformula) => (place === "closing" ? this.next(subformula) : FALSE));
  }

  /** The frame is known never to end. */
  neverClosed(residual: Residual): Residual {
    return this.settle(residual, (place) => (place === "closing" || place === "laterClosing" ? FALSE : undefined));
  }

  /** The frame calls one that never ends. */
  abandoned(residual: Residual): Residual {
    return this.settle(this.beforeInner(residual), () => FALSE);
  }

  private beforeReturn(residual: Residual): Residual {
    return this.settle(residual, (place, subformula) =>
      place === "inner" || place === "closing" ? this.next(subformula) : FALSE,
    );
  }

  private subformulaOf(variable: number): number {
    return this.isAboutFrame(variable) ? Math.floor(variable / FRAME_PLACES.length) : variable - this.firstNext;
  }

  private at(place: FramePlace, subformula: number): Diagram {
    return this.diagrams.variable(FRAME_PLACES.length * subformula + FRAME_PLACES.indexOf(place));
  }

  private next(subformula: number): Diagram {
    const shape = this.closure.subformulas[subformula]!;
    if (shape.op === "not") return this.diagrams.not(this.next(shape.operand));
    return shape.op === "true" ? TRUE : this.diagrams.variable(this.firstNext + subformula);
  }

  /** Replaces the obligations about the frame. */
  private settle(residual: Residual, by: (place: FramePlace, subformula: number) => Diagram | undefined): Residual {
    if (!residual.some((f) => this.isAboutFrame(this.diagrams.firstVariable(f)))) return residual;
    const apply = this.diagrams.substitution((variable) => {
      if (!this.isAboutFrame(variable)) return undefined;
      return by(FRAME_PLACES[variable % FRAME_PLACES.length]!, this.subformulaOf(variable));
    });
    return mapResidual(residual, apply);
  }

  /** Replaces the obligations about the next position, which is this one. */
  private read([asked, ...remembered]: Residual, position: Position): Residual {
    const values = new Map<number, Diagram>();
    const apply = this.diagrams.substitution((variable) =>
      this.isAboutFrame(variable) ? undefined : valueOf(this.subformulaOf(variable)),
    );
    // A remembered value speaks only of smaller subformulas than its `previous`, so this recursion ends.
    const before = (operand: number): Diagram => apply(remembered[this.remembered.indexOf(operand)]!);
    const valueOf = (subformula: number): Diagram =>
      cached(values, subformula, () => this.unfold(subformula, position, valueOf, before));
    return [apply(asked), ...this.remembered.map(valueOf)];
  }

  /** The truth of a subformula at a position, in terms of the obligations after it. */
  private unfold(
    subformula: number,
    { kind, holds }: Position,
    valueOf: (operand: number) => Diagram,
    before: (operand: number) => Diagram,
  ): Diagram {
    const { diagrams } = this;
    const [shape, opens] = [this.closure.subformulas[subformula]!, OPENING.includes(kind)];
    const until = ({ left, right }: { left: number; right: number }, onwards: Diagram): Diagram =>
      diagrams.or(valueOf(right), diagrams.and(valueOf(left), onwards));
    switch (shape.op) {
      case "true":
        return TRUE;
      case "watched":
        return holds[shape.index] ? TRUE : FALSE;
      case "kind":
        return shape.kinds.includes(kind) ? TRUE : FALSE;
      case "not":
        return diagrams.not(valueOf(shape.operand));
      case "and":
        return diagrams.and(valueOf(shape.left), valueOf(shape.right));
      case "xor":
        return diagrams.choose(valueOf(shape.left), diagrams.not(valueOf(shape.right)), valueOf(shape.right));
      case "next":
        return this.next(shape.operand);
      case "previous":
        return before(shape.operand);
      case "XNd":
        return opens ? this.at("laterInner", shape.operand) : FALSE;
      case "XNu":
        return opens ? this.at("laterClosing", shape.operand) : FALSE;
      case "until":
        return until(shape, this.next(subformula));
      case "Ud":
        return until(shape, opens ? this.at("inner", subformula) : FALSE);
      case "Uu":
        return until(shape, opens ? this.at("closing", subformula) : this.next(subformula));
    }
  }
}
