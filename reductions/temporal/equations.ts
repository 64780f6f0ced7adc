/** Writes unknowns out as a polynomial system. One that is a constant or a multiple of another gets no equation. */
import type { Equations } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { cached } from "../../common/maps.js";
import { type Budget, EDGE } from "./budget.js";

export interface Term {
  readonly weight: Fraction;
  readonly factors: readonly Unknown[];
}

/** Its value is the least solution of x = Σ terms. */
export interface Unknown {
  readonly terms: readonly Term[];
}

/** A term over the variables that are kept, in ascending order. */
type Monomial = { readonly weight: Fraction; readonly variables: readonly number[] };

/** Weights are multiplied out only while they stay below this, above and below the line. */
const LARGEST_FOLDED = 1n << 128n;

const ONE: Monomial = { weight: Fraction.ONE, variables: [] };

const times = (a: Fraction, b: Fraction): Fraction => {
  if (a.num === a.den) return b;
  return b.num === b.den ? a : a.mul(b);
};

class Folder {
  readonly sides: (readonly Monomial[])[] = [];
  private readonly values = new Map<Unknown, Monomial>();
  /** The unknowns that are being folded. One that a cycle leads back to gets a variable. */
  private readonly pending = new Map<Unknown, number | undefined>();

  constructor(
    private readonly isOne: (unknown: Unknown) => boolean,
    private readonly budget: Budget,
  ) {}

  fold(root: Unknown): Monomial {
    const stack = [{ unknown: root, entered: false }];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const { unknown } = top;
      if (top.entered) this.finish(stack.pop()!.unknown);
      else if (this.values.has(unknown) || this.pending.has(unknown)) stack.pop();
      else if (this.isOne(unknown)) this.values.set(unknown, ONE);
      else {
        top.entered = true;
        this.pending.set(unknown, undefined);
        for (const { factors } of unknown.terms)
          for (const factor of factors) stack.push({ unknown: factor, entered: false });
      }
    }
    return this.values.get(root)!;
  }

  private valueOf(unknown: Unknown): Monomial {
    const value = this.values.get(unknown);
    if (value) return value;
    const variable = this.pending.get(unknown) ?? this.sides.push([]) - 1;
    this.pending.set(unknown, variable);
    return { weight: Fraction.ONE, variables: [variable] };
  }

  private finish(unknown: Unknown): void {
    this.budget.spend(EDGE);
    const side = this.sideOf(unknown);
    let variable = this.pending.get(unknown);
    this.pending.delete(unknown);
    const only = side.length === 1 ? side[0]! : undefined;
    const isSimple =
      only && only.variables.length <= 1 && only.weight.num < LARGEST_FOLDED && only.weight.den < LARGEST_FOLDED;
    if (variable === undefined && isSimple) {
      this.values.set(unknown, only);
      return;
    }
    variable ??= this.sides.length;
    this.sides[variable] = side;
    this.values.set(unknown, { weight: Fraction.ONE, variables: [variable] });
  }

  /** Adds up like terms. */
  private sideOf({ terms }: Unknown): Monomial[] {
    const monomials = terms.map(({ weight, factors }): Monomial => {
      const values = factors.map((factor) => this.valueOf(factor));
      return {
        weight: values.reduce((product, value) => times(product, value.weight), weight),
        variables: values.flatMap(({ variables }) => variables).sort((a, b) => a - b),
      };
    });
    if (monomials.length === 1) return monomials;
    const sums = new Map<string, Monomial>();
    for (const { weight, variables } of monomials) {
      const key = variables.join();
      sums.set(key, { weight: sums.get(key)?.weight.add(weight) ?? weight, variables });
    }
    return [...sums.values()];
  }
}

/** The system in which the `roots` have their names. `isOne` picks the unknowns that are known to be exactly 1. */
export function systemOf(
  roots: ReadonlyMap<string, Unknown>,
  isOne: (unknown: Unknown) => boolean,
  budget: Budget,
): Equations {
  const folder = new Folder(isOne, budget);
  const named = [...roots].map(([name, root]) => [name, [folder.fold(root)]] as const);
  const others = folder.sides.map((side, variable) => [`x${variable}`, side] as const);
  const numerals = new Map<Fraction, string>();
  const equations = [...named, ...others].map(([name, side]): Equations["equations"][number] => [
    name,
    side.map(({ weight, variables }) => [
      cached(numerals, weight, () => weight.toString()),
      variables.map((variable) => `x${variable}`),
    ]),
  ]);
  return { kind: "pps", equations };
}
